% start: s/1
% input: a b b
%   => s(w(no,w(no,a)))
% input: m a b b
%   => s(w(no,w(yes,a)))
%   => s(w(yes,w(no,a)))
% input: m m a b
s(a) --> [a].
s(w(M,S)) --> mark(M), s(S), [b].
mark(no) --> [].
mark(yes) --> [m].
