% start: value/1
% input: f open close
%   => value(ap(f,[]))
% input: f open f comma f open close close open close
%   => value(ap(ap(f,[f,ap(f,[])]),[]))
% input: f open
value(V) --> apply(V).
value(f) --> [f].
apply(ap(F,As)) --> value(F), [open], args(As), [close].
args([]) --> [].
args([A|As]) --> value(A), more(As).
more([]) --> [].
more([A|As]) --> [comma], value(A), more(As).
