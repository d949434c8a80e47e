% The paper's loop, as printed, reaches `pair --> []` twice.
% start: s/1
% input: x
%   => s(p(none,none))
% input: a x
%   => s(p(none,a))
%   => s(p(a,none))
% input: a a x
%   => s(p(a,a))
s(P) --> pair(P), [x].
pair(p(A,B)) --> opt(A), opt(B).
opt(none) --> [].
opt(a) --> [a].
