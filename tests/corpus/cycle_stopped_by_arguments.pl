% start: x/2
% allow: bounded_cycles
% input: cat
%   => x(bar2,p(q(cat)))
%   => x(bar1,q(cat))
%   => x(bar0,cat)
% input: big cat
%   => x(bar2,p(big(q(cat))))
%   => x(bar1,big(q(cat)))
x(bar2,p(T)) --> spec, x(bar1,T).
x(bar1,q(T)) --> x(bar0,T).
x(bar1,big(T)) --> [big], x(bar1,T).
x(bar0,cat) --> [cat].
spec --> [].
