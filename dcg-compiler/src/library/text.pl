% Text and characters, for the rules of Prolog files. A string is its atom.
%
% A conversion goes from the side that is ground. If neither is yet, it waits for the list.

atom_codes(Atom, Codes) :- '$ground'(Atom), !, '$codes'(Atom, Own), '$same_text'(Own, Codes).
atom_codes(Atom, Codes) :- '$atom'(Codes, Atom).

atom_chars(Atom, Chars) :- '$ground'(Atom), !, '$chars'(Atom, Own), '$same_text'(Own, Chars).
atom_chars(Atom, Chars) :- '$atom'(Chars, Atom).

'$same_text'(Own, Given) :- '$ground'(Given), !, '$atom'(Own, Text), '$atom'(Given, Text).
'$same_text'(Own, Own).

string_codes(String, Codes) :- atom_codes(String, Codes).

string_chars(String, Chars) :- atom_chars(String, Chars).

atom_string(Atom, String) :- '$ground'(Atom), !, '$atom'(Atom, Own), '$same_text'(Own, String).
atom_string(Atom, String) :- '$atom'(String, Atom).

string_to_atom(String, Atom) :- atom_string(String, Atom).

text_to_string(Text, String) :- '$atom'(Text, String).

char_code(Char, Code) :- '$ground'(Char), !, '$code'(Char, Code).
char_code(Char, Code) :- '$atom'([Code], Char).

number_codes(Number, Codes) :- '$ground'(Number), \+ '$ground'(Codes), !, '$codes'(Number, Codes).
number_codes(Number, Codes) :- '$read'(Codes, Number).

number_chars(Number, Chars) :- '$ground'(Number), \+ '$ground'(Chars), !, '$chars'(Number, Chars).
number_chars(Number, Chars) :- '$read'(Chars, Number).

number_string(Number, String) :- '$ground'(Number), '$free'(String), !, '$atom'(Number, String).
number_string(Number, String) :- '$number'(String, Number).

atom_number(Atom, Number) :- '$free'(Atom), '$ground'(Number), !, '$atom'(Number, Atom).
atom_number(Atom, Number) :- '$number'(Atom, Number).

name(Atomic, Codes) :- '$ground'(Atomic), !, '$codes'(Atomic, Codes).
name(_, Codes) :- '$free'(Codes), !, '$wait'.
name(Atomic, Codes) :- '$atom'(Codes, Text), ( '$number'(Text, Number) -> Atomic = Number ; Atomic = Text ).

atom_length(Atom, Length) :- '$codes'(Atom, Codes), '$length'(Codes, Length).

string_length(String, Length) :- atom_length(String, Length).

upcase_atom(Atom, Upper) :- '$upper'(Atom, Upper).

downcase_atom(Atom, Lower) :- '$lower'(Atom, Lower).

string_upper(String, Upper) :- '$upper'(String, Upper).

string_lower(String, Lower) :- '$lower'(String, Lower).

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

atomic_concat(Front, Back, Whole) :- '$join'([Front, Back], Whole).

string_concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

sub_atom(Atom, _, _, _, _) :- '$free'(Atom), !, '$wait'.
sub_atom(Atom, Before, Length, After, Part) :-
    '$codes'(Atom, Codes), '$known_codes'(Part, Own),
    append(Front, Rest, Codes), '$length'(Front, Before),
    append(Own, Back, Rest), '$length'(Own, Length), '$length'(Back, After), '$new_atom'(Own, Part).

sub_string(String, Before, Length, After, Part) :- sub_atom(String, Before, Length, After, Part).

atomic_list_concat(Parts, Whole) :- '$join'(Parts, Whole).
atomic_list_concat(Parts, Separator, Whole) :-
    '$ground'(Whole), \+ '$ground'(Parts), !,
    '$codes'(Whole, Codes), '$codes'(Separator, [First|Others]), '$split'(Codes, First, Others, [], Parts).
atomic_list_concat(Parts, _, _) :- '$free'(Parts), !, '$wait'.
atomic_list_concat([], _, '').
atomic_list_concat([First|Parts], Separator, Whole) :-
    foldl('$join_with'(Separator), Parts, First, Joined), '$atom'(Joined, Whole).

'$join_with'(Separator, Part, Front, Joined) :- '$join'([Front, Separator, Part], Joined).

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

concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).

atomics_to_string(Parts, Whole) :- atomic_list_concat(Parts, Whole).

% All of the text is stripped first, and then each field from where the last one ended.
split_string(String, Separators, Padding, Parts) :-
    '$codes'(String, Codes), '$codes'(Separators, Ends), '$codes'(Padding, Pad),
    '$strip'(Codes, Pad, Stripped), '$fields'(Stripped, Ends, Pad, [], Parts).

'$fields'([], _, Pad, Read, [Part]) :- '$field'(Read, Pad, Part).
'$fields'([Code|Rest], Ends, Pad, Read, Parts) :-
    (   Read = [], memberchk(Code, Pad)
    ->  '$fields'(Rest, Ends, Pad, [], Parts)
    ;   memberchk(Code, Ends)
    ->  '$field'(Read, Pad, Part), Parts = [Part|More], '$fields'(Rest, Ends, Pad, [], More)
    ;   '$fields'(Rest, Ends, Pad, [Code|Read], Parts)
    ).

'$field'(Read, Pad, Part) :- '$drop'(Read, Pad, Kept), '$reverse'(Kept, [], Codes), '$atom'(Codes, Part).

'$strip'(Codes, Pad, Stripped) :-
    '$drop'(Codes, Pad, Rest), '$reverse'(Rest, [], Reversed), '$drop'(Reversed, Pad, Kept), '$reverse'(Kept, [], Stripped).

'$drop'([Code|Codes], Pad, Rest) :- memberchk(Code, Pad), !, '$drop'(Codes, Pad, Rest).
'$drop'(Codes, _, Codes).

char_type(Char, Type) :- '$character'(Char, Type, chars).

code_type(Code, Type) :- '$character'(Code, Type, codes).

'$character'(X, digit(Weight), Form) :- '$free'(X), '$ground'(Weight), !,
    Weight >= 0, Weight =< 9, Code is Weight + 0'0, '$in_form'(Form, Code, X).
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
'$class'(decimal, _, _) :- '$raise'('this type of character is not supported', _).
'$class'(prolog_var_start, _, _) :- '$raise'('this type of character is not supported', _).
'$class'(prolog_atom_start, _, _) :- '$raise'('this type of character is not supported', _).
'$class'(prolog_identifier_continue, _, _) :- '$raise'('this type of character is not supported', _).
'$class'(prolog_symbol, Code, _) :- '$member'(Code, `#$&*+-./:<=>?@\\^~`, 1).

'$hexadecimal'(Code, Weight) :- Code >= 0'0, Code =< 0'9, !, Weight is Code - 0'0.
'$hexadecimal'(Code, Weight) :- Code >= 0'a, Code =< 0'f, !, Weight is Code - 0'a + 10.
'$hexadecimal'(Code, Weight) :- Code >= 0'A, Code =< 0'F, Weight is Code - 0'A + 10.

is_digit(X) :- code_type(X, digit).

is_alpha(X) :- code_type(X, alpha).

is_alnum(X) :- code_type(X, alnum).

is_space(X) :- code_type(X, space).

is_lower(X) :- code_type(X, lower).

is_upper(X) :- code_type(X, upper).
