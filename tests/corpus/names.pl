% Rust keywords, the paper's own symbols and one name at two arities are ordinary names.
% start: s/1
% input: fn type
%   => s(match)
% input: self
%   => s(super)
s(X) --> type(X), type.
s(X) --> g(X).
type(match) --> [fn].
type --> [type].
g(X) --> d_tc(X,_).
d_tc(X,X) --> t(X).
t(super) --> d(_,_).
d(crate,crate) --> [self].
