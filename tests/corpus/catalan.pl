% start: e/1
% input: n plus n plus n
%   => e(add(add(n,n),n))
%   => e(add(n,add(n,n)))
% input: n plus n plus n plus n plus n
%   => e(add(add(add(add(n,n),n),n),n))
%   => e(add(add(add(n,add(n,n)),n),n))
%   => e(add(add(add(n,n),add(n,n)),n))
%   => e(add(add(add(n,n),n),add(n,n)))
%   => e(add(add(n,add(add(n,n),n)),n))
%   => e(add(add(n,add(n,add(n,n))),n))
%   => e(add(add(n,add(n,n)),add(n,n)))
%   => e(add(add(n,n),add(add(n,n),n)))
%   => e(add(add(n,n),add(n,add(n,n))))
%   => e(add(n,add(add(add(n,n),n),n)))
%   => e(add(n,add(add(n,add(n,n)),n)))
%   => e(add(n,add(add(n,n),add(n,n))))
%   => e(add(n,add(n,add(add(n,n),n))))
%   => e(add(n,add(n,add(n,add(n,n)))))
% input: n plus
e(add(A,B)) --> e(A), [plus], e(B).
e(n) --> [n].
