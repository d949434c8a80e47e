% start: a/1
% input: z y x
%   => a(a(no,b(no,z)))
% input: p z y x
%   => a(a(no,b(yes,z)))
%   => a(a(yes,b(no,z)))
% input: p z y x y x
%   => a(a(no,b(no,a(no,b(yes,z)))))
%   => a(a(no,b(no,a(yes,b(no,z)))))
%   => a(a(no,b(yes,a(no,b(no,z)))))
%   => a(a(yes,b(no,a(no,b(no,z)))))
a(a(P,B)) --> pad(P), b(B), [x].
a(z) --> [z].
b(b(P,A)) --> pad(P), a(A), [y].
pad(no) --> [].
pad(yes) --> [p].
