% start: x/2
% allow: bounded_cycles
% input: cat
%   => x(high,up(cat))
%   => x(low,cat)
% input: cat here here
%   => x(high,up(here(here(cat))))
%   => x(high,here(up(here(cat))))
%   => x(high,here(here(up(cat))))
%   => x(low,here(here(cat)))
x(high,up(T)) --> x(low,T).
x(L,here(T)) --> x(L,T), [here].
x(low,cat) --> [cat].
