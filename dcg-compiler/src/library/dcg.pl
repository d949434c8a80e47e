% Nonterminals for the rules of Prolog files: `library(dcg/basics)` and `library(dcg/high_order)`.

'$end' --> \+ [_].

% What a variable in a body stands for, where that is no nonterminal that is written out.
'$terminals'(List) --> { '$ground'(List) }, !, { '$as_terminals'(List, Terminals) }, '$each'(Terminals).
'$terminals'(List) --> '$each'(List).

'$as_terminals'(List, List) :- '$reverse'(List, [], _), !.
'$as_terminals'(Text, Codes) :- atom(Text), !, '$codes'(Text, Codes).
'$as_terminals'(_, []) :- '$raise'('a nonterminal must be written out to be called', _).

'$no_rule'(X, Names) :-
    '$ground'(X), '$member'(X, Names, 1), !, '$raise'('a nonterminal must be written out to be called', _).
'$no_rule'(_, _).

% What follows `'$give_up'` never runs. It only keeps lookahead from ruling the call out.
'$stuck' --> { '$stuck' }, '$each'(_).
'$stuck' :- '$give_up', '$raise'('', _).

'$each'([]) --> [].
'$each'([X|Xs]) --> [X], '$each'(Xs).

eos --> '$end'.

remainder(Rest) --> '$each'(Rest), '$end'.

string(Codes) --> '$each'(Codes).

string_without(Ends, Codes) --> { '$end_codes'(Ends, List) }, '$without'(List, Codes).

'$end_codes'(Ends, Codes) :- atom(Ends), !, '$codes'(Ends, Codes).
'$end_codes'(Ends, Ends).

'$without'(Ends, [C|Cs]) --> [C], { '$member'(C, Ends, 0) }, !, '$without'(Ends, Cs).
'$without'(_, []) --> [].

white --> [C], { code_type(C, white) }.

whites --> white, !, whites.
whites --> [].

blank --> [C], { code_type(C, space) }.

blanks --> blank, !, blanks.
blanks --> [].

nonblank(C) --> [C], { code_type(C, graph) }.

nonblanks([C|Cs]) --> nonblank(C), !, nonblanks(Cs).
nonblanks([]) --> [].

blanks_to_nl --> "\n", !.
blanks_to_nl --> blank, !, blanks_to_nl.
blanks_to_nl --> '$end'.

eol --> "\n", !.
eol --> "\r\n", !.
eol --> '$end'.

alpha_to_lower(Lower) --> [C], { code_type(C, alpha), '$code'(C, Code), '$lower_code'(Code, Lower) }.

digit(C) --> [C], { code_type(C, digit) }.

digits([C|Cs]) --> digit(C), !, digits(Cs).
digits([]) --> [].

integer(Integer) --> { '$ground'(Integer), integer(Integer) }, !, { '$codes'(Integer, Codes) }, '$each'(Codes).
integer(Integer) --> '$signed'(Codes), { '$number'(Codes, Integer) }.

'$signed'([0'-, C|Cs]) --> "-", !, digit(C), digits(Cs).
'$signed'([C|Cs]) --> ( "+" -> [] ; [] ), digit(C), digits(Cs).

number(Number) --> { '$ground'(Number) }, !, { '$codes'(Number, Codes) }, '$each'(Codes).
number(Number) -->
    '$signed'(Whole),
    ( ".", digit(C) -> digits(Cs), { Fraction = [0'., C|Cs] } ; { Fraction = [] } ),
    ( ( "e" ; "E" ) -> '$signed'(Power), { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { '$join'([Whole, Fraction, Exponent], Text), '$number'(Text, Number) }.

float(Float) --> number(Number), { float(Number), Float = Number }.

xdigit(Weight) --> [C], { code_type(C, xdigit(Weight)) }.

xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

xinteger(Integer) -->
    ( "-" -> { Sign = -1 } ; "+" -> { Sign = 1 } ; { Sign = 1 } ),
    xdigit(First), '$more_xdigits'(First, Value), { Integer is Sign * Value }.

'$more_xdigits'(Start, Value) --> xdigit(Weight), !, { Next is Start * 16 + Weight }, '$more_xdigits'(Next, Value).
'$more_xdigits'(Value, Value) --> [].

prolog_var_name(Name) -->
    [C], { C =:= 0'_ -> true ; code_type(C, upper) }, '$csyms'(Cs), { '$atom'([C|Cs], Name) }.

'$csyms'([C|Cs]) --> [C], { code_type(C, csym) }, !, '$csyms'(Cs).
'$csyms'([]) --> [].

atom(Atom) --> { '$require'(Atom, 'the atom must be known'), '$codes'(Atom, Codes) }, '$each'(Codes).

sequence(Item, [X|Xs]) --> call(Item, X), sequence(Item, Xs).
sequence(_, []) --> [].
sequence(Item, Separator, Xs) --> '$separated'(Item, Separator, Xs).
sequence(Item, _, []) --> \+ call(Item, _).
sequence(Start, Item, Separator, End, Xs) --> Start, sequence(Item, Separator, Xs), End, !.

'$separated'(Item, Separator, [X|Xs]) -->
    call(Item, X), ( Separator, !, '$separated'(Item, Separator, Xs) ; { Xs = [] } ).

optional(Match, _) --> Match, !.
optional(_, Default) --> Default, !.
