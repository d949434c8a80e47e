% The accumulator comes from the caller, which a left corner does not see until it is done.
% start: s/1
% input:
%   => s([])
% input: a b a
%   => s([a,b,a])
s(R) --> items([],R).
items(A,A) --> [].
items(A,[X|R]) --> items(A,R), item(X).
item(a) --> [a].
item(b) --> [b].
