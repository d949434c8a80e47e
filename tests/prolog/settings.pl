% Lines such as `width = 80`, written as a Prolog programmer would.

:- use_module(library(dcg/basics)).
:- ensure_loaded(values).

settings([Key=Value|Rest]) -->
    key(Key), !, whites, "=", whites, value(Value), blanks_to_nl, settings(Rest).
settings([]) --> [].

key(Key) --> letters([C|Cs]), { atom_codes(Key, [C|Cs]) }.

letters([C|Cs]) --> [C], { code_type(C, alpha) }, !, letters(Cs).
letters([]) --> [].
