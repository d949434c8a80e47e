% Each level doubles the one below, on no input at all.
% start: s/1
% allow: bounded_cycles
% input: go
%   => s(p(q(none),q(none)))
% input: x go
%   => s(p(q(none),q(x)))
%   => s(p(q(x),q(none)))
s(T) --> level(two,T), [go].
level(two,p(A,B)) --> level(one,A), level(one,B).
level(one,q(A)) --> level(zero,A).
level(zero,none) --> [].
level(zero,x) --> [x].
