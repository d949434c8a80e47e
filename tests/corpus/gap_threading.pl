% start: top/1
% input: kim sees the dog that sees kim
%   => top(sees(kim,the(_0,dog(_0),sees(_0,kim))))
% input: the dog that kim sees sees kim
%   => top(sees(the(_0,dog(_0),sees(kim,_0)),kim))
% input: the dog that kim sees kim sees kim
% input: kim sees
top(S) --> s(S,[],[]).
s(S,G0,G) --> np(X,G0,G1), vp(X,S,G1,G).
vp(X,sees(X,Y),G0,G) --> [sees], np(Y,G0,G).
np(kim,G,G) --> [kim].
np(the(X,dog(X),R),G,G) --> [the,dog], rel(X,R).
np(X,[gap(X)|G],G) --> [].
rel(_,true) --> [].
rel(X,S) --> [that], s(S,[gap(X)],[]).
