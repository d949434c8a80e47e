% One nonterminal is wanted at one position under two different bindings.
% start: s/1
% input: see the dog
%   => s(acc)
% input: see the dogs
%   => s(dat)
% input: help the dogs
%   => s(dat)
s(C) --> verb(C), np(C).
verb(dat) --> [help].
verb(dat) --> [see].
verb(acc) --> [see].
np(C) --> det(C), noun(C).
det(dat) --> [the].
det(acc) --> [the].
noun(dat) --> [dogs].
noun(acc) --> [dog].
