value(Number) --> number(Number), !.
value(Value) --> key(Word), { member(Word-Meaning, [yes-true, no-false]) -> Value = Meaning ; Value = Word }.

% Its recursion reads no input, so a grammar that reaches it runs on the memoising engine.
total(Sum) --> settings(Settings), { sum(Settings, Sum) }.

sum([], 0).
sum([_=Value|Rest], Sum) :- sum(Rest, Part), ( number(Value) -> Sum is Part + Value ; Sum = Part ).
