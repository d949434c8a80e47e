% The base rule stands between two left-recursive ones, so the order mixes short and long spines.
% start: s/1
% input: a a a a
%   => s(p(two(base),more(none)))
%   => s(p(two(one(base)),none))
%   => s(p(base,more(more(more(none)))))
%   => s(p(one(two(base)),none))
%   => s(p(one(base),more(more(none))))
%   => s(p(one(one(base)),more(none)))
%   => s(p(one(one(one(base))),none))
s(p(L,R)) --> l(L), r(R).
l(two(L)) --> l(L), [a,a].
l(base) --> [a].
l(one(L)) --> l(L), [a].
r(none) --> [].
r(more(R)) --> [a], r(R).
