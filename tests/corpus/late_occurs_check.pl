% The cyclic binding appears only when three rules are put together.
% start: s/1
% input: a b
% input: a c
%   => s(f(g(_0)))
s(X) --> first(X,Y), second(Y,X).
first(f(Z),Z) --> [a].
second(Y,X) --> [b], same(Y,g(X)).
second(Y,_) --> [c], same(Y,g(_)).
same(V,V) --> [].
