% `tree` only builds its argument, but one caller compares two of them.
% start: s/1
% input: a a a eq a a a
%   => s(same(n(n(a,a),a)))
%   => s(same(n(a,n(a,a))))
% input: a a eq a
% input: a a a
%   => s(any(n(n(a,a),a)))
%   => s(any(n(a,n(a,a))))
s(same(T)) --> tree(T), [eq], tree(T).
s(any(T)) --> tree(T).
tree(n(A,B)) --> tree(A), tree(B).
tree(a) --> [a].
