% Prints a line for each input of each trial/2: the answers of t//1, `fault`, or `endless`.

:- encoding(utf8).
:- use_module(library(lists)).
% A library that is loaded during a trial would count against its inferences.
:- use_module(library(dcg/basics), []), use_module(library(dcg/high_order), []).
:- use_module(library(backcomp)), use_module(library(ctypes)), use_module(library(debug)), use_module(library(dif)).
:- set_prolog_flag(verbose, silent), autoload_all([verbose(false)]), set_prolog_flag(autoload, true).
:- set_prolog_flag(stack_limit, 64_000_000).
:- set_prolog_flag(occurs_check, true).
:- style_check(-singleton).

user:message_hook(_, warning, _).

run_trials :-
    forall(trial(Text, Inputs),
           (   gensym(grammar, Module),
               open_string(Text, Stream),
               load_files(Module:Module, [stream(Stream)]),
               forall(member(Input, Inputs), run(Module, Input))
           )).

run(Module, Input) :-
    string_codes(Input, Codes),
    Search = findall(t(X), phrase(Module:t(X), Codes), Answers),
    most_inferences(Most),
    catch(call_with_inference_limit(Search, Most, Result), _, Result = fault),
    (   Result == fault
    ->  writeln(fault)
    ;   Result == inference_limit_exceeded
    ->  writeln(endless)
    ;   maplist(shown, Answers, Texts),
        atomic_list_concat(Texts, ' ', Line),
        writeln(Line)
    ).

% A string counts as its atom, and variables are numbered in order.
shown(Answer, Text) :-
    copy_term_nat(Answer, Copy),
    mapsubterms([String, Atom]>>(string(String), atom_string(Atom, String)), Copy, Plain),
    term_variables(Plain, Variables),
    foldl(named, Variables, Names, 0, _),
    format(atom(Text), '~W', [Plain, [quoted(true), character_escapes_unicode(false), variable_names(Names)]]).

named(Variable, Name = Variable, Number, Next) :-
    atom_concat('_', Number, Name),
    Next is Number + 1.

