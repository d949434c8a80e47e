% Text and characters, for the rules of Prolog files. A string is its atom.
%
% A conversion goes from the side that is ground. If neither is yet, it waits for the list.

atom_codes(Atom, _) :- '$misfit'(atomic(Atom)), !.
atom_codes(Atom, Codes) :- '$ground'(Atom), !, '$codes'(Atom, Own), '$spells'(Codes, Own, Atom).
atom_codes(Atom, Codes) :- '$text'(Codes, Atom).

atom_chars(Atom, _) :- '$misfit'(atomic(Atom)), !.
atom_chars(Atom, Chars) :- '$ground'(Atom), !, '$chars'(Atom, Own), '$spells'(Chars, Own, Atom).
atom_chars(Atom, Chars) :- '$text'(Chars, Atom).

% Text in another form than the one asked for spells an atom, but no number.
'$spells'(Given, Own, Atom) :- '$ground'(Given), !, ( Given = Own -> true ; '$text'(Given, Atom) ).
'$spells'(Given, _, _) :- '$misfit'(list(Given)), !.
'$spells'(Own, Own, _).

'$same_text'(Own, Given) :- '$ground'(Given), !, '$atom'(Own, Text), '$atom'(Given, Text).
'$same_text'(Own, Own).

string_codes(String, Codes) :- '$ground'(String), !, '$codes'(String, Own), '$same_text'(Own, Codes).
string_codes(String, _) :- '$misfit'(atomic(String)), !.
string_codes(String, Codes) :- '$text'(Codes, String).

string_chars(String, Chars) :- '$ground'(String), !, '$chars'(String, Own), '$same_text'(Own, Chars).
string_chars(String, _) :- '$misfit'(atomic(String)), !.
string_chars(String, Chars) :- '$text'(Chars, String).

atom_string(Atom, String) :- '$ground'(Atom), !, '$atom'(Atom, Own), '$same_text'(Own, String).
atom_string(Atom, String) :- '$atom'(String, Atom).

string_to_atom(String, Atom) :- atom_string(Atom, String).

text_to_string(Text, String) :- '$text'(Text, Own), '$same_text'(Own, String).

char_code(Char, Code) :- '$misfit'(char(Char), code(Code)), !.
char_code(Char, Code) :- '$ground'(Char), !, '$code'(Char, Code).
char_code(Char, Code) :- '$atom'([Code], Char).

number_codes(Number, _) :- '$misfit'(number(Number)), !.
number_codes(Number, Codes) :- '$ground'(Number), \+ '$ground'(Codes), !, '$codes'(Number, Own), '$spells'(Codes, Own, Number).
number_codes(Number, Codes) :- '$read'(Codes, Number).

number_chars(Number, _) :- '$misfit'(number(Number)), !.
number_chars(Number, Chars) :- '$ground'(Number), \+ '$ground'(Chars), !, '$chars'(Number, Own), '$spells'(Chars, Own, Number).
number_chars(Number, Chars) :- '$read'(Chars, Number).

number_string(Number, _) :- '$misfit'(number(Number)), !.
number_string(Number, String) :- '$ground'(Number), '$free'(String), !, '$atom'(Number, String).
number_string(Number, String) :- '$text'(String, Text), '$number'(Text, Number).

atom_number(Atom, Number) :- '$free'(Atom), '$misfit'(number(Number)), !.
atom_number(Atom, Number) :- '$free'(Atom), '$ground'(Number), !, '$atom'(Number, Atom).
atom_number(Atom, Number) :- '$number'(Atom, Number).

name(Atomic, _) :- '$misfit'(atomic(Atomic)), !.
name(Atomic, Codes) :- '$ground'(Atomic-Codes), !, '$codes'(Atomic, Own), ( Codes = Own -> true ; '$named'(Codes, Atomic) ).
name(Atomic, Codes) :- '$ground'(Atomic), !, '$codes'(Atomic, Own), '$spells'(Codes, Own, Atomic).
name(_, Codes) :- '$free'(Codes), !, '$wait'.
name(Atomic, Codes) :- '$named'(Codes, Atomic).

'$named'(Codes, Atomic) :- '$text'(Codes, Text), ( '$number'(Text, Number) -> Atomic = Number ; Atomic = Text ).

atom_length(_, Length) :- '$misfit'(integer(Length)), !.
atom_length(Atom, Length) :- '$codes'(Atom, Codes), '$length'(Codes, Length).

string_length(String, Length) :- atom_length(String, Length).

upcase_atom(Atom, Upper) :- '$misfit'(atomic(Atom), atomic(Upper)), !.
upcase_atom(Atom, Upper) :- '$upper'(Atom, Own), '$same_text'(Own, Upper).

downcase_atom(Atom, Lower) :- '$misfit'(atomic(Atom), atomic(Lower)), !.
downcase_atom(Atom, Lower) :- '$lower'(Atom, Own), '$same_text'(Own, Lower).

string_upper(String, Upper) :- upcase_atom(String, Upper).

string_lower(String, Lower) :- downcase_atom(String, Lower).

atom_concat(Front, Back, Whole) :- '$misfit'(atomic(Front), atomic(Back), atomic(Whole)), !.
atom_concat(Front, Back, Whole) :- '$ground'(Front-Back), !, '$join'([Front, Back], Own), '$same_text'(Own, Whole).
atom_concat(Front, Back, Whole) :-
    '$ground'(Whole), !,
    '$codes'(Whole, Codes), '$known_codes'(Front, These), '$known_codes'(Back, Those),
    append(These, Those, Codes), '$new_atom'(These, Front), '$new_atom'(Those, Back).
atom_concat(Front, _, Whole) :- '$free'(Front), '$free'(Whole), !, '$wait'.
atom_concat(_, Back, Whole) :- '$free'(Back), '$free'(Whole), !, '$wait'.
atom_concat(Front, Back, Whole) :- '$join'([Front, Back], Whole).

'$known_codes'(Text, Codes) :- '$ground'(Text), !, '$codes'(Text, Codes).
'$known_codes'(_, _).

'$new_atom'(_, Text) :- '$ground'(Text), !.
'$new_atom'(Codes, Text) :- '$atom'(Codes, Text).

atomic_concat(_, _, Whole) :- '$misfit'(atomic(Whole)), !.
atomic_concat(Front, Back, Whole) :- '$join'([Front, Back], Own), '$same_text'(Own, Whole).

string_concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

sub_atom(Atom, Before, Length, After, Part) :-
    '$misfit'(atomic(Atom), natural(Before), natural(Length), natural(After), atomic(Part)), !.
sub_atom(Atom, _, _, _, _) :- '$free'(Atom), !, '$wait'.
sub_atom(Atom, Before, Length, After, Part) :-
    '$codes'(Atom, Codes), '$known_codes'(Part, Own),
    append(Front, Rest, Codes), '$length'(Front, Before),
    append(Own, Back, Rest), '$length'(Own, Length), '$length'(Back, After), '$new_atom'(Own, Part).

sub_string(String, Before, Length, After, Part) :- sub_atom(String, Before, Length, After, Part).

atomic_list_concat(Parts, Whole) :- '$join'(Parts, Whole).
atomic_list_concat(Parts, Separator, _) :- '$misfit'(list(Parts), atomic(Separator)), !.
atomic_list_concat(Parts, Separator, Whole) :-
    '$ground'(Separator-Whole), \+ '$ground'(Parts), !, '$codes'(Separator, Codes), '$parts_of'(Whole, Codes, Parts).
atomic_list_concat(Parts, Separator, _) :- ( '$free'(Parts) ; '$free'(Separator) ), !, '$wait'.
atomic_list_concat([], _, '').
atomic_list_concat([First|Parts], Separator, Whole) :- '$separate'(Parts, Separator, Rest), '$join'([First|Rest], Whole).

'$separate'([], _, []).
'$separate'([Part|Parts], Separator, [Separator, Part|Rest]) :- '$separate'(Parts, Separator, Rest).

'$parts_of'(Whole, _, _) :- '$misfit'(atomic(Whole)), !.
'$parts_of'(_, [], _) :- '$raise'('text cannot be split at an empty separator', _).
'$parts_of'(Whole, [First|Others], Parts) :- '$codes'(Whole, Codes), '$split'(Codes, First, Others, [], Parts).

% A part is collected in reverse.
'$split'([], _, _, Read, [Part]) :- '$reverse'(Read, [], Codes), '$atom'(Codes, Part).
'$split'([Code|Rest], First, Others, Read, Parts) :-
    (   Code = First, '$after'(Others, Rest, After)
    ->  '$reverse'(Read, [], Codes), '$atom'(Codes, Part), Parts = [Part|More],
        '$split'(After, First, Others, [], More)
    ;   '$split'(Rest, First, Others, [Code|Read], Parts)
    ).

'$after'([], Rest, Rest).
'$after'([X|Front], [X|List], Rest) :- '$after'(Front, List, Rest).

concat_atom(Parts, Whole) :- '$ground'(Parts), Parts = [Front, Back], !, atom_concat(Front, Back, Whole).
concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).

atomics_to_string(Parts, Whole) :- atomic_list_concat(Parts, Whole).

% All of the text is stripped first, and then each field. Separators that are padding too are passed
% over after another such separator, and after padding at the start of a field.
split_string(String, Separators, Padding, Parts) :- '$misfit'(text(String), text(Separators), text(Padding), list(Parts)), !.
split_string(String, Separators, Padding, _) :- ( '$free'(String) ; '$free'(Separators) ; '$free'(Padding) ), !, '$wait'.
split_string(String, Separators, Padding, Parts) :-
    '$text_codes'(String, Codes), '$text_codes'(Separators, Ends), '$text_codes'(Padding, Pad),
    '$strip'(Codes, Pad, Stripped), '$fields'(Stripped, Ends, Pad, [], Parts).

'$text_codes'(Text, Codes) :- '$text'(Text, Atom), '$codes'(Atom, Codes).

'$fields'([], _, Pad, Read, [Part]) :- '$field'(Read, Pad, Part).
'$fields'([Code|Rest], Ends, Pad, Read, Parts) :-
    (   memberchk(Code, Ends)
    ->  '$field'(Read, Pad, Part), Parts = [Part|More],
        ( memberchk(Code, Pad) -> '$drop'(Rest, Pad, Next) ; Next = Rest ), '$fields'(Next, Ends, Pad, [], More)
    ;   Read = [], memberchk(Code, Pad)
    ->  '$drop'(Rest, Pad, Next), '$fields'(Next, Ends, Pad, [], Parts)
    ;   '$fields'(Rest, Ends, Pad, [Code|Read], Parts)
    ).

'$field'(Read, Pad, Part) :- '$reverse'(Read, [], Codes), '$strip'(Codes, Pad, Kept), '$atom'(Kept, Part).

'$strip'(Codes, Pad, Stripped) :-
    '$drop'(Codes, Pad, Rest), '$reverse'(Rest, [], Reversed), '$drop'(Reversed, Pad, Kept), '$reverse'(Kept, [], Stripped).

'$drop'([Code|Codes], Pad, Rest) :- memberchk(Code, Pad), !, '$drop'(Codes, Pad, Rest).
'$drop'(Codes, _, Codes).

char_type(Char, Type) :- '$character'(Char, Type, chars).

code_type(Code, Type) :- '$character'(Code, Type, codes).

'$character'(_, Type, _) :- '$free'(Type), !, '$wait'.
'$character'(_, Type, _) :- '$misfit'(char_type(Type)), !.
'$character'(X, digit(Weight), Form) :- '$free'(X), '$ground'(Weight), !,
    Weight =< 9, Code is Weight + 0'0, '$in_form'(Form, Code, X).
'$character'(X, Type, Form) :- '$free'(X), '$other_case'(Type, Given, How), '$ground'(Given), !,
    '$code'(Given, Code), '$from_case'(How, Code, Own), '$in_form'(Form, Own, X).
'$character'(X, Type, Form) :- '$code'(X, Code), '$class'(Type, Code, Form).

'$other_case'(to_lower(X), X, to_lower).
'$other_case'(to_upper(X), X, to_upper).
'$other_case'(upper(X), X, upper).
'$other_case'(lower(X), X, lower).

'$from_case'(to_lower, Code, Lower) :- '$lower_code'(Code, Lower).
'$from_case'(to_upper, Code, Upper) :- '$upper_code'(Code, Upper).
'$from_case'(upper, Code, Upper) :- '$upper_code'(Code, Upper), Upper =\= Code.
'$from_case'(lower, Code, Lower) :- '$lower_code'(Code, Lower), Lower =\= Code.

'$lower_code'(Code, Lower) :- '$lower'([Code], Char), '$code'(Char, Lower).

'$upper_code'(Code, Upper) :- '$upper'([Code], Char), '$code'(Char, Upper).

'$in_form'(_, Code, X) :- '$ground'(X), !, '$code'(X, Code).
'$in_form'(codes, Code, Code).
'$in_form'(chars, Code, Char) :- '$atom'([Code], Char).

% The bits of `'$classes'`: 1 letter, 2 upper, 4 lower, 8 space, 16 control, 32 digit, 64 underscore.
'$class'(alpha, Code, _) :- '$classes'(Code, Bits), Bits /\ 1 > 0.
'$class'(alnum, Code, _) :- '$classes'(Code, Bits), Bits /\ 33 > 0.
'$class'(csym, Code, _) :- '$classes'(Code, Bits), Bits /\ 97 > 0.
'$class'(csymf, Code, _) :- '$classes'(Code, Bits), Bits /\ 65 > 0.
'$class'(upper, Code, _) :- '$classes'(Code, Bits), Bits /\ 2 > 0.
'$class'(lower, Code, _) :- '$classes'(Code, Bits), Bits /\ 4 > 0.
'$class'(space, Code, _) :- '$classes'(Code, Bits), Bits /\ 8 > 0.
'$class'(cntrl, Code, _) :- '$classes'(Code, Bits), Bits /\ 16 > 0.
'$class'(print, Code, _) :- '$classes'(Code, Bits), Bits /\ 16 =:= 0.
'$class'(graph, Code, _) :- '$classes'(Code, Bits), Bits /\ 24 =:= 0.
'$class'(punct, Code, _) :- '$classes'(Code, Bits), Bits /\ 57 =:= 0.
'$class'(digit, Code, _) :- Code >= 0'0, Code =< 0'9.
'$class'(ascii, Code, _) :- Code < 128.
'$class'(white, Code, _) :- '$member'(Code, `\t `, 1).
'$class'(period, Code, _) :- '$member'(Code, `.!?`, 1).
'$class'(quote, Code, _) :- '$member'(Code, [0'', 0'", 0'`], 1).
'$class'(end_of_file, Code, _) :- Code < 0.
'$class'(newline, 10, _).
'$class'(end_of_line, Code, _) :- Code >= 10, Code =< 13.
'$class'(digit(Weight), Code, _) :- Code >= 0'0, Code =< 0'9, Weight is Code - 0'0.
'$class'(xdigit(Weight), Code, _) :- '$hexadecimal'(Code, Weight).
'$class'(upper(X), Code, Form) :- '$class'(upper, Code, Form), '$lower_code'(Code, Lower), '$in_form'(Form, Lower, X).
'$class'(lower(X), Code, Form) :- '$class'(lower, Code, Form), '$upper_code'(Code, Upper), '$in_form'(Form, Upper, X).
'$class'(to_lower(X), Code, Form) :-
    ( '$ground'(X) -> '$code'(X, Given), '$lower_code'(Given, Lower), '$upper_code'(Code, Upper),
      ( Lower =:= Code -> true ; Upper =:= Given )
    ; '$upper_code'(Code, Upper), '$in_form'(Form, Upper, X) ).
'$class'(to_upper(X), Code, Form) :-
    ( '$ground'(X) -> '$code'(X, Given), '$upper_code'(Given, Upper), '$lower_code'(Code, Lower),
      ( Upper =:= Code -> true ; Lower =:= Given )
    ; '$lower_code'(Code, Lower), '$in_form'(Form, Lower, X) ).
'$class'(prolog_symbol, Code, _) :-
    (   Code > 127, '$classes'(Code, Bits), Bits /\ 1 =:= 0
    ->  '$raise'('`prolog_symbol` is not supported beyond ASCII', _)
    ;   '$member'(Code, `#$&*+-./:<=>?@\\^~`, 1)
    ).

'$hexadecimal'(Code, Weight) :- Code >= 0'0, Code =< 0'9, !, Weight is Code - 0'0.
'$hexadecimal'(Code, Weight) :- Code >= 0'a, Code =< 0'f, !, Weight is Code - 0'a + 10.
'$hexadecimal'(Code, Weight) :- Code >= 0'A, Code =< 0'F, Weight is Code - 0'A + 10.

is_digit(X) :- code_type(X, digit).

is_alpha(X) :- code_type(X, alpha).

is_alnum(X) :- code_type(X, alnum).

is_space(X) :- code_type(X, space).

is_lower(X) :- code_type(X, lower).

is_upper(X) :- code_type(X, upper).
