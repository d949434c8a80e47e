% start: s/3
% input: a
%   => s(_0,_0,f(_1,_0))
% input: a a
%   => s(_0,_0,[_0|f(_1,_2)])
s(X,Y,Z) --> same(X,Y), more(Z,X).
same(V,V) --> [].
more(f(_,V),V) --> [a].
more([V|T],V) --> more(T,_), [a].
