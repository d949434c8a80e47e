% The nine rules of the paper's first figure.
% start: s/1
% input: people sleep
%   => s(s(np(n(people),nil),vp(v(sleep),nil)))
% input: people sleep here today
%   => s(s(np(n(people),nil),vp(v(sleep),c(c(nil,adv(here)),adv(today)))))
% input: sleep
%   => s(s(np(n(you),nil),vp(v(sleep),nil)))
% input: here sleep today
%   => s(s(np(n(you),c(nil,adv(here))),vp(v(sleep),c(nil,adv(today)))))
% input: people here today sleep
%   => s(s(np(n(people),c(c(nil,adv(here)),adv(today))),vp(v(sleep),nil)))
% input: sleep people
% input: people snore
% input:
s(s(NP,VP)) --> np(NP), vp(VP).
np(np(N,C)) --> n(N), comp(C).
n(n(people)) --> [people].
n(n(you)) --> [].
vp(vp(v(sleep),C)) --> [sleep], comp(C).
comp(c(C,A)) --> comp(C), adv(A).
comp(nil) --> [].
adv(adv(here)) --> [here].
adv(adv(today)) --> [today].
