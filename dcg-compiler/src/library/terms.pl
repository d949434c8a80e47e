% Control, type tests and terms, for the rules of Prolog files.
%
% A paragraph defines one name. Names that start with `$` are primitives or markers, or helpers.
% `'$ground'` and `'$free'` are decided by the mode analysis, so they pick a clause at compile time.
% `'$misfit'(integer(X), list(Y))` holds, with a fault, where Prolog would raise a type error.

once(Goal) :- call(Goal), !.

ignore(Goal) :- ( call(Goal) -> true ; true ).

not(Goal) :- \+ call(Goal).

forall(Condition, Goal) :- \+ ( call(Condition), \+ call(Goal) ).

debug(_, _, _).

throw(_) :- '$raise'('an exception is thrown', _).

syntax_error(_) :- '$raise'('a syntax error is thrown', _).

type_error(_, _) :- '$raise'('a type error is thrown', _).

domain_error(_, _) :- '$raise'('a domain error is thrown', _).

\=(X, Y) :- X = Y, !, fail.
\=(_, _).

\==(X, Y) :- X == Y, !, fail.
\==(_, _).

nonvar(X) :- var(X), !, fail.
nonvar(_).

integer(X) :- '$type'(X, 0).

float(X) :- '$type'(X, 1).

number(X) :- '$type'(X, Type), Type =< 1.

atom(X) :- '$type'(X, 3).

atomic(X) :- '$type'(X, Type), Type =< 3.

compound(X) :- '$type'(X, 4).

callable(X) :- '$type'(X, Type), Type >= 3.

is_list(X) :- '$ground'(X), !, '$reverse'(X, [], _).
is_list(X) :- nonvar(X), ( X = [] ; X = [_|Rest], is_list(Rest) ).

'$ordered'(X, Y, Order) :-
    '$require'(X-Y, 'the order of terms that hold variables is not defined'),
    '$order'(X, Y, Order).

@<(X, Y) :- '$ordered'(X, Y, -1).

@>(X, Y) :- '$ordered'(X, Y, 1).

@=<(X, Y) :- '$ordered'(X, Y, Order), Order =< 0.

@>=(X, Y) :- '$ordered'(X, Y, Order), Order >= 0.

compare(Sign, _, _) :- '$misfit'(order(Sign)), !.
compare(Sign, X, Y) :- '$ordered'(X, Y, Order), '$sign'(Order, Sign).

'$sign'(-1, <).
'$sign'(0, =).
'$sign'(1, >).

=..(_, List) :- '$misfit'(list(List)), !.
=..(Term, List) :- '$ground'(Term), !, '$parts'(Term, List).
=..(Term, List) :- '$ground'(List), !, '$compose'(List, Term).
=..(Term, List) :- '$free'(List), !, '$parts'(Term, List).
=..(Term, [Name|Arguments]) :- length(Arguments, Arity), '$skeleton'(Name, Arity, [Term|Arguments]).

functor(Term, Name, Arity) :- '$free'(Term), !, '$skeleton'(Name, Arity, [Term|_]).
functor(Term, Name, Arity) :- '$parts'(Term, [Name|Arguments]), length(Arguments, Arity).

arg(Index, Term, _) :- '$misfit'(natural(Index), compound(Term)), !.
arg(Index, Term, Argument) :- '$parts'(Term, [_|Arguments]), '$nth'(Arguments, 1, Index, Argument).

succ(X, Y) :- '$misfit'(natural(X), natural(Y)), !.
succ(X, Y) :- '$free'(X), '$ground'(Y), !, Y > 0, X is Y - 1.
succ(X, Y) :- Y is X + 1.

plus(X, Y, Z) :- '$misfit'(integer(X), integer(Y), integer(Z)), !.
plus(X, Y, Z) :- '$free'(X), '$ground'(Y-Z), !, X is Z - Y.
plus(X, Y, Z) :- '$free'(Y), '$ground'(X-Z), !, Y is Z - X.
plus(X, Y, Z) :- Z is X + Y.

divmod(X, Y, _, _) :- '$misfit'(integer(X), integer(Y)), !.
divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.

between(Low, High, X) :- '$misfit'(integer(Low), limit(High), integer(X)), !.
between(Low, _, _) :- '$free'(Low), !, '$wait'.
between(_, High, _) :- '$free'(High), !, '$wait'.
between(Low, High, X) :- '$ground'(X), !, X >= Low, ( High == inf -> true ; High == infinite -> true ; X =< High ).
between(Low, High, X) :- Count is High - Low, Count >= 0, '$count_up'(Count, High, X).

'$count_up'(Count, High, X) :- X is High - Count.
'$count_up'(Count, High, X) :- Count > 0, Less is Count - 1, '$count_up'(Less, High, X).
