% start: s/1
% input: q p p q
%   => s(s(e,e,r(e)))
%   => s(s(e,e,q))
% input: q p p
%   => s(s(e,e,e))
% input: q p p p p q
%   => s(s(l(e,e,e),e,r(e)))
%   => s(s(l(e,e,e),e,q))
%   => s(s(e,l(e,e,e),r(e)))
%   => s(s(e,l(e,e,e),q))
%   => s(s(e,e,l(e,e,r(e))))
%   => s(s(e,e,l(e,e,q)))
s(s(A,B,C)) --> [q], c(A), [p], c(B), [p], c(C).
c(l(A,B,C)) --> c(A), [p], c(B), [p], c(C).
c(r(A)) --> [q], c(A).
c(q) --> [q].
c(e) --> [].
