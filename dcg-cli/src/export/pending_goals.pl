% Goals wait in a list until their inputs are bound. One that cannot be worked out stays there as
% a fault, which is an error only if the parse succeeds.

dcg_post(Goal, Before, After) :- dcg_wake([Goal|Before], After).

dcg_wake(Before, After) :-
    (   dcg_take_ready(Before, Goal, Rest)
    ->  catch(( dcg_run(Goal), Next = Rest ), error(Cause, _), Next = [fault(Cause, Goal)|Rest]),
        dcg_wake(Next, After)
    ;   After = Before
    ).

dcg_take_ready([Goal|Rest], Goal, Rest) :- dcg_ready(Goal).
dcg_take_ready([Other|Goals], Goal, [Other|Rest]) :- dcg_take_ready(Goals, Goal, Rest).

dcg_ready(fault(_, _)) :- !, fail.
dcg_ready(dif(A, B)) :- !, ( A == B -> true ; \+ unify_with_occurs_check(A, B) ).
dcg_ready(_ is Expression) :- !, ground(Expression).
dcg_ready(Comparison) :- ground(Comparison).

dcg_run(dif(A, B)) :- !, A \== B.
dcg_run(fits(Tests, _)) :- !, \+ dcg_misfit(Tests, _).
dcg_run(misfit(Tests, _)) :- !, dcg_misfit(Tests, Test), Test =.. [Type, Value], throw(error(type_error(Type, Value), _)).
dcg_run(Result is Expression) :- !, dcg_value(Expression, Value), Result = Value.
dcg_run(Comparison) :-
    Comparison =.. [Name|Operands],
    dcg_values(Operands, Values),
    Test =.. [Name|Values],
    call(Test).

dcg_misfit([Test|_], Test) :- \+ dcg_fits(Test).
dcg_misfit([_|Tests], Test) :- dcg_misfit(Tests, Test).

dcg_fits(integer(X)) :- integer(X).
dcg_fits(natural(X)) :- integer(X), X >= 0.
dcg_fits(limit(X)) :- integer(X) ; X = inf ; X = infinite.
dcg_fits(start_of_list(X)) :- X = [] ; X = [_|_].
dcg_fits(list([])).
dcg_fits(list([_|X])) :- dcg_fits(list(X)).
dcg_fits(compound(X)) :- compound(X).

% A dif that is still undecided holds. A prefix of the list, which phrase/3 may find, is no error.
dcg_finish(Pending, Rest, Rest) :-
    dcg_wake(Pending, Left),
    ( dcg_first_error(Left, Error) -> Rest == [], throw(Error) ; true ).

dcg_first_error([dif(_, _)|Goals], Error) :- !, dcg_first_error(Goals, Error).
dcg_first_error([fault(Cause, Goal)|_], error(Cause, Goal)) :- !.
dcg_first_error([Goal|_], error(instantiation_error, Goal)).

% Arithmetic goes step by step, since the systems differ on division, powers and large integers.

dcg_value(Number, Value) :- number(Number), !, Value = Number.
dcg_value(dcg_swi(Expression), Value) :- !,
    Expression =.. [Name|Operands],
    findall(dcg_swi(Operand), dcg_operand(Operands, Operand), Marked),
    dcg_values(Marked, Values),
    Step =.. [Name|Values],
    ( dcg_swi_step(Step, Own) -> Value = Own ; dcg_value(Step, Value) ).
dcg_value(Expression, Value) :-
    Expression =.. [Name|Operands],
    functor(Expression, Name, Arity),
    ( dcg_function(Name, Arity) -> true ; throw(error(type_error(evaluable, Name/Arity), _)) ),
    dcg_values(Operands, Values),
    Step =.. [Name|Values],
    dcg_step(Step, Value),
    (   integer(Value), dcg_overflows(Step, Value)
    ->  throw(error(evaluation_error(int_overflow), _))
    ;   float(Value), \+ Value - Value =:= 0
    ->  throw(error(evaluation_error(undefined), _))
    ;   true
    ).

dcg_operand([Operand|_], Operand).
dcg_operand([_|Operands], Operand) :- dcg_operand(Operands, Operand).

% The results of its own that SWI-Prolog has, and so a goal of a Prolog file.
dcg_swi_step(sign(A), 0.0) :- float(A), A =:= 0.
dcg_swi_step(A ** B, Value) :- dcg_swi_step(A ^ B, Value).
dcg_swi_step(A ^ B, 1) :- B =:= 0 ; A == 1.
dcg_swi_step(0 ^ B, 0) :- B > 0.
dcg_swi_step(min(A, B), Value) :- A =:= B, ( A @< B -> Value = A ; Value = B ).
dcg_swi_step(max(A, B), Value) :- A =:= B, ( float(A) ; float(B) ), ( A =:= 0 -> Value is A + B ; Value is float(A) ).

% GNU Prolog's integers wrap at 61 bits with no error, which puts them far from the same step in floats.
dcg_overflows(_, Value) :-
    current_prolog_flag(bounded, false), !,
    High is Value >> 63, High =\= 0, High =\= -1.
dcg_overflows(Step, Value) :- dcg_in_floats(Step, Float), abs(Float - Value) > 1.0e9.

dcg_in_floats(A + B, float(A) + B).
dcg_in_floats(A - B, float(A) - B).
dcg_in_floats(A * B, float(A) * B).
dcg_in_floats(A / B, float(A) / B).
dcg_in_floats(A // B, float(A) / B).
dcg_in_floats(div(A, B), float(A) / B).
dcg_in_floats(A ^ B, float(A) ** B) :- abs(A) > 1.
dcg_in_floats(A ** B, float(A) ** B) :- abs(A) > 1.
dcg_in_floats(A << B, A * 2.0 ** min(B, 64)).
dcg_in_floats(A >> B, A * 2.0 ** min(-B, 64)).
dcg_in_floats(-(A), -(float(A))).
dcg_in_floats(abs(A), abs(float(A))).
dcg_in_floats(Rounding, A) :- dcg_rounding(Rounding, A).

dcg_values([], []).
dcg_values([Operand|Operands], [Value|Values]) :-
    dcg_value(Operand, Value),
    dcg_values(Operands, Values).

dcg_step(A / B, Value) :- integer(A), integer(B), A rem B =:= 0, !, Value is A // B.
dcg_step(A / B, Value) :- !, Value is float(A) / B.
dcg_step(A ** B, Value) :- !, dcg_step(A ^ B, Value).
dcg_step(A ^ B, Value) :-
    ( float(A) ; float(B) ; B < 0, abs(A) =\= 1 ), !,
    Value is float(float(A) ** B).
dcg_step(A ^ B, Value) :- abs(A) =:= 1, !, Value is A ^ abs(B).
dcg_step(A << B, Value) :- B < 0, !, Value is A >> min(-B, 63).
dcg_step(A >> B, Value) :- B < 0, !, Value is A << -B.
dcg_step(A >> B, Value) :- !, Value is A >> min(B, 63).
dcg_step(min(A, B), Value) :- !, ( A =< B -> Value = A ; Value = B ).
dcg_step(max(A, B), Value) :- !, ( A >= B -> Value = A ; Value = B ).
dcg_step(round(A), Value) :- float(A), !, Value is truncate(A) + truncate(2 * float_fractional_part(A)).
dcg_step(Rounding, Value) :- dcg_rounding(Rounding, A), integer(A), !, Value = A.
dcg_step(Step, Value) :- Value is Step.

dcg_rounding(truncate(A), A).
dcg_rounding(round(A), A).
dcg_rounding(floor(A), A).
dcg_rounding(ceiling(A), A).
