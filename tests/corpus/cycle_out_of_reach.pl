% A cycle that no parse can use does not make the grammar infinitely ambiguous.
% start: s/0
% input: x
%   => s
% input: y
s --> [x].
s --> barren.
barren --> barren.
island --> island.
island --> [y].
