% Two derivations are two parses, even where their answers are equal.
% start: s/0
% input: k
%   => s
%   => s
% input:
%   => s
s --> slot, slot, end.
slot --> [].
slot --> [k].
end --> [].
