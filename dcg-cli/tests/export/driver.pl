% Prints the answers of each trial(Entry, Words) on one line, in a notation that no system varies.

run_trials :-
    write('loaded'), nl,
    forall(trial(Entry, Words), run_trial(Entry, Words)),
    halt.

run_trial(Entry, Words) :-
    catch(( findall(Entry, phrase(Entry, Words), Answers), forall(member(A, Answers), show_answer(A)) ),
          error(_, _), write(error)),
    nl.

show_answer(Answer) :- numbervars(Answer, 0, _), show(Answer), write(' ; ').

show('$VAR'(Number)) :- !, write('_'), write(Number).
show([]) :- !, write('[]').
show([Head|Tail]) :- !, write('['), show(Head), write('|'), show(Tail), write(']').
show(Term) :- float(Term), !, format('~3f', [Term]).
show(Term) :- integer(Term), !, write(Term).
show(Term) :-
    Term =.. [Name|Arguments],
    write('"'), write(Name), write('"('),
    forall(member(Argument, Arguments), ( show(Argument), write(',') )),
    write(')').
