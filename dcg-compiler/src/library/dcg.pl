% Nonterminals for the rules of Prolog files: `library(dcg/basics)` and `library(dcg/high_order)`.

'$end' --> \+ [_].

% A variable in a body, where that is no nonterminal that is written out. It may stand for a list or a
% string. A string is its atom here, so `Strings` says which atoms may be strings: see `items.rs`.
% After a fault the terminals are unbound, so they match any input and a parse has the fault.
'$body'(Body, _, Cause) --> { '$free'(Body) }, !, { '$no_terminals'(Cause, Terminals) }, '$each'(Terminals).
'$body'(Body, Strings, Cause) --> { '$ground'(Body) }, !, { '$as_terminals'(Body, Strings, Cause, Terminals) }, '$each'(Terminals).
'$body'(Body, _, Cause) --> { '$misfit'(list(Body)) }, !, { '$no_terminals'(Cause, Terminals) }, '$each'(Terminals).
'$body'(Body, _, _) --> { '$doubt'(Body, 'it is taken to be a list of terminals') }, '$each'(Body).

'$as_terminals'(List, _, _, List) :- '$reverse'(List, [], _), !.
'$as_terminals'(Text, Names-Listed, _, Codes) :- atom(Text), '$occurs'(Text, Names, Listed), !, '$codes'(Text, Codes).
'$as_terminals'(_, _, Cause, Terminals) :- '$raise'(Cause, Terminals).

% A rule's own faults come after those of its calls, so this is a call.
'$no_terminals'(Cause, Terminals) :- '$raise'(Cause, Terminals).

% A list that a plain clause matches with the input.
'$terminals'(List) --> '$each'(List).

% What follows `'$give_up'` never runs. It only keeps lookahead from ruling the call out.
'$stuck' --> { '$stuck' }, '$each'(_).
'$stuck' :- '$give_up', '$raise'('', _).

'$each'([]) --> [].
'$each'([X|Xs]) --> [X], '$each'(Xs).

eos --> '$end'.

remainder(Rest) --> '$each'(Rest), '$end'.

string(Codes) --> '$each'(Codes).

string_without(Ends, Codes) --> { \+ '$free'(Codes), '$misfit'(text(Ends)) }, !, '$each'(_).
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

alpha_to_lower(Lower) --> [C], { code_type(C, alpha), code_type(C, to_upper(Lower)) }.

digit(C) --> [C], { code_type(C, digit) }.

digits([C|Cs]) --> digit(C), !, digits(Cs).
digits([]) --> [].

% Given a number, these match just the way that it is written.
integer(Integer) --> { '$misfit'(integer(Integer)) }, !, '$each'(_).
integer(Integer) --> { '$ground'(Integer) }, !, '$written'(Integer).
integer(Integer) --> { '$unsure_number'(Integer) }, '$signed'(Codes), { '$read'(Codes, Integer) }.

'$unsure_number'(Number) :- '$doubt'(Number, 'a number is read as if it were unbound').

'$written'(Atomic) --> { '$codes'(Atomic, Codes) }, '$each'(Codes).

'$signed'([0'-, C|Cs]) --> "-", !, digit(C), digits(Cs).
'$signed'([C|Cs]) --> ( "+" -> [] ; [] ), digit(C), digits(Cs).

number(Number) --> { '$misfit'(number(Number)) }, !, '$each'(_).
number(Number) --> { '$ground'(Number) }, !, '$written'(Number).
number(Number) -->
    { '$unsure_number'(Number) }, '$signed'(Whole),
    ( ".", digit(C) -> digits(Cs), { Fraction = [0'., C|Cs] } ; { Fraction = [] } ),
    ( ( "e" ; "E" ) -> '$signed'(Power), { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { append(Fraction, Exponent, Rest), append(Whole, Rest, Codes), '$read'(Codes, Number) }.

float(Float) --> { '$misfit'(number(Float)) }, !, '$each'(_).
float(Float) --> { '$ground'(Float) }, !, { float(Float) }, '$written'(Float).
float(Float) --> { '$unsure_number'(Float) }, number(Number), { float(Number), Float = Number }.

xdigit(Weight) --> [C], { code_type(C, xdigit(Weight)) }.

xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

xinteger(Integer) --> { '$ground'(Integer) }, !, { integer(Integer), '$in_hexadecimal'(Integer, Text) }, '$written'(Text).
xinteger(Integer) -->
    { '$unsure_number'(Integer) },
    ( "-" -> { Sign = -1 } ; "+" -> { Sign = 1 } ; { Sign = 1 } ),
    xdigit(First), '$more_xdigits'(First, Value), { Integer is Sign * Value }.

'$more_xdigits'(Start, Value) --> xdigit(Weight), !, { Next is Start * 16 + Weight }, '$more_xdigits'(Next, Value).
'$more_xdigits'(Value, Value) --> [].

prolog_var_name(Name) -->
    [C], { C =:= 0'_ -> true ; code_type(C, upper) }, '$csyms'(Cs), { atom_codes(Name, [C|Cs]) }.

'$csyms'([C|Cs]) --> [C], { code_type(C, csym) }, !, '$csyms'(Cs).
'$csyms'([]) --> [].

atom(Atom) --> { '$require'(Atom, 'the atom must be known'), '$join'([Atom], Text) }, '$written'(Text).

sequence(Item, [X|Xs]) --> call(Item, X), sequence(Item, Xs).
sequence(_, []) --> [].
sequence(Item, Separator, Xs) --> { '$bound'(Xs) }, !, '$these'(Item, Separator, Xs).
sequence(Item, Separator, Xs) --> { '$doubt'(Xs, 'a sequence is read as if it were unbound') }, '$separated'(Item, Separator, Xs).
sequence(Item, _, []) --> \+ call(Item, _).
sequence(Start, Item, Separator, End, Xs) --> Start, sequence(Item, Separator, Xs), End, !.

% A list that is given says where the sequence ends.
'$these'(Item, Separator, [X|Xs]) --> call(Item, X), ( { Xs == [] } -> [] ; Separator, sequence(Item, Separator, Xs) ).
'$these'(_, _, []) --> [].

'$separated'(Item, Separator, [X|Xs]) -->
    call(Item, X), ( Separator, !, '$separated'(Item, Separator, Xs) ; { Xs = [] } ).

optional(Match, _) --> Match, !.
optional(_, Default) --> Default, !.
