% The peer: each nonterminal becomes a tabled predicate over positions between words.
% Arguments: a grammar, its entry's name and arity, and a file with one sentence a line.
% Prints 1 or 0 for each sentence, and then the CPU seconds that they took.
:- initialization(main, main).
:- dynamic word_at/3.

% The prefix keeps a nonterminal from redefining a built-in predicate.
positioned(Nonterminal, From, To, Goal) :-
    Nonterminal =.. [Name|Arguments],
    atom_concat('rule:', Name, Prefixed),
    append(Arguments, [From, To], Extended),
    Goal =.. [Prefixed|Extended].

indicator(Name//Arity, Prefixed/Extended) :-
    atom_concat('rule:', Name, Prefixed),
    Extended is Arity + 2.

translated([], At, At, true) :- !.
translated([Word], From, To, word_at(From, Word, To)) :- !.
translated([Word|Words], From, To, Goal) :- !,
    translated(([Word], Words), From, To, Goal).
translated((A, B), From, To, (GoalA, GoalB)) :- !,
    translated(A, From, Middle, GoalA),
    translated(B, Middle, To, GoalB).
translated((A ; B), From, To, (GoalA, EndA = To ; GoalB, EndB = To)) :- !,
    translated(A, From, EndA, GoalA),
    translated(B, From, EndB, GoalB).
translated('|'(A, B), From, To, Goal) :- !,
    translated((A ; B), From, To, Goal).
translated({Goal}, At, At, Goal) :- !.
translated(Nonterminal, From, To, Goal) :-
    positioned(Nonterminal, From, To, Goal).

program_clause(Terms, (:- table(Indicator))) :-
    findall(Name//Arity, (member((Head --> _), Terms), functor(Head, Name, Arity)), Heads),
    sort(Heads, Nonterminals),
    member(Nonterminal, Nonterminals),
    indicator(Nonterminal, Indicator).
program_clause(Terms, Clause) :-
    member(Term, Terms),
    clause_of(Term, Clause).

clause_of((Head --> Body), (Goal :- Goals)) :- !,
    positioned(Head, From, To, Goal),
    translated(Body, From, To, Goals).
clause_of((:- Directive), (:- dynamic(Indicator))) :- !,
    Directive = dynamic(Declared),
    sub_term(Name//Arity, Declared),
    indicator(Name//Arity, Indicator).
clause_of(Clause, Clause).

load_grammar(File) :-
    read_file_to_terms(File, Terms, []),
    with_output_to(string(Program),
                   ( portray_clause((:- style_check(-discontiguous))),
                     forall(program_clause(Terms, Clause), portray_clause(Clause)) )),
    open_string(Program, Stream),
    load_files(grammar, [stream(Stream)]).

recognise(Entry, Line) :-
    split_string(Line, " ", "", Pieces),
    exclude(==(""), Pieces, Words),
    abolish_all_tables,
    retractall(word_at(_, _, _)),
    foldl(store_word, Words, 0, End),
    positioned(Entry, 0, End, Goal),
    ( \+ Goal -> writeln(0) ; writeln(1) ).

store_word(Text, From, To) :-
    To is From + 1,
    atom_string(Word, Text),
    assertz(word_at(From, Word, To)).

main([Grammar, Name, ArityText, Sentences]) :-
    set_prolog_flag(table_space, 8_000_000_000),
    set_prolog_flag(encoding, utf8),
    load_grammar(Grammar),
    atom_number(ArityText, Arity),
    functor(Entry, Name, Arity),
    read_file_to_string(Sentences, Text, []),
    string_lines(Text, Lines),
    statistics(cputime, Before),
    maplist(recognise(Entry), Lines),
    statistics(cputime, After),
    Seconds is After - Before,
    writeln(Seconds).
