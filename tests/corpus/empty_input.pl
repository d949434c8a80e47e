% start: s/1
% input:
%   => s(p(one,one))
%   => s(p(one,two))
%   => s(p(two,one))
%   => s(p(two,two))
% input: a
%   => s(p(one,a))
%   => s(p(two,a))
%   => s(p(a,one))
%   => s(p(a,two))
s(p(A,B)) --> e(A), e(B).
e(one) --> [].
e(two) --> [].
e(a) --> [a].
