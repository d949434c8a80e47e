% Not context-free: as many a's as b's as c's.
% start: s/1
% input: a a b b c c
%   => s(s(s(0)))
% input: a a b c c
% input:
%   => s(0)
s(N) --> run(a,N), run(b,N), run(c,N).
run(_,0) --> [].
run(L,s(N)) --> run(L,N), letter(L).
letter(a) --> [a].
letter(b) --> [b].
letter(c) --> [c].
