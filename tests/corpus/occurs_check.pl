% start: s/1
% input: a
% input: b
%   => s(_0)
% input:
s(X) --> f(X,X).
f(Y,g(Y)) --> [a].
f(Y,Y) --> [b].
f(Y,h(Y)) --> [].
