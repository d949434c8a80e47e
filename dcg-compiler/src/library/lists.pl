% Lists, for the rules of Prolog files. A ground list goes to a primitive where there is one.

member(X, List) :- '$ground'(List), !, '$tree'(List, 0, Tree), '$in_tree'(Tree, _, X).
member(X, List) :- '$element'(List, X).

'$element'(List, _) :- '$free'(List), !, '$wait'.
'$element'([X|_], X).
'$element'([_|Rest], X) :- '$element'(Rest, X).

% The chart hands each answer up through every call above it, so a list would take quadratic time.
'$in_tree'([Before, _, _, _], Index, X) :- '$in_tree'(Before, Index, X).
'$in_tree'([_, Index, X, _], Index, X).
'$in_tree'([_, _, _, After], Index, X) :- '$in_tree'(After, Index, X).

memberchk(X, List) :- '$ground'(X-List), !, '$member'(X, List, 1).
memberchk(_, List) :- '$misfit'(list(List)), !.
memberchk(X, List) :- member(X, List), !.

length(_, Length) :- '$misfit'(natural(Length)), !.
length(List, Length) :- '$ground'(List), !, '$length'(List, Length).
length(List, _) :- '$misfit'(list(List)), !.
length(List, Length) :- '$free'(List), '$ground'(Length), !, '$unbound'(Length, List).
length(List, _) :- '$free'(List), !, '$wait'.
length([], 0).
length([_|Rest], Length) :-
    (   '$ground'(Length)
    ->  Length > 0, Less is Length - 1, length(Rest, Less)
    ;   length(Rest, Less), Length is Less + 1
    ).

'$unbound'(0, []).
'$unbound'(Count, [_|Rest]) :- Count > 0, Less is Count - 1, '$unbound'(Less, Rest).

append(Front, Back, List) :-
    '$ground'(Front-Back), !, '$reverse'(Front, [], Reversed), '$reverse'(Reversed, Back, List).
append(Front, _, List) :- '$free'(Front), '$free'(List), !, '$wait'.
append([], List, List).
append([X|Front], Back, [X|List]) :- append(Front, Back, List).
append(Lists, _) :- '$misfit'(list(Lists)), !.
append(Lists, List) :- '$concatenate'(Lists, List).

'$concatenate'(Lists, _) :- '$free'(Lists), !, '$wait'.
'$concatenate'([], []).
'$concatenate'([Front|Lists], List) :-
    (   '$ground'(Lists)
    ->  '$concatenate'(Lists, Back), append(Front, Back, List)
    ;   append(Front, Back, List), '$concatenate'(Lists, Back)
    ).

reverse(List, Reversed) :- '$ground'(List), !, '$reverse'(List, [], Reversed).
reverse(List, Reversed) :- '$ground'(Reversed), !, '$reverse'(Reversed, [], List).
reverse(List, Reversed) :- '$onto'(List, [], Reversed).

'$onto'(List, _, _) :- '$free'(List), !, '$wait'.
'$onto'([], Reversed, Reversed).
'$onto'([X|Rest], Done, Reversed) :- '$onto'(Rest, [X|Done], Reversed).

last(List, Last) :- reverse(List, Reversed), Reversed = [Last|_].

nth0(Index, _, _) :- '$misfit'(integer(Index)), !.
nth0(Index, List, X) :- '$nth'(List, 0, Index, X).

nth1(Index, _, _) :- '$misfit'(integer(Index)), !.
nth1(Index, List, X) :- '$nth'(List, 1, Index, X).

'$nth'(List, First, Index, X) :- '$ground'(List), !, '$tree'(List, First, Tree), '$in_tree'(Tree, Index, X).
'$nth'(List, First, Index, X) :- '$nth_element'(List, First, Index, X).

'$nth_element'(List, _, _, _) :- '$free'(List), !, '$wait'.
'$nth_element'([X|_], Index, Index, X).
'$nth_element'([_|Rest], Here, Index, X) :- Next is Here + 1, '$nth_element'(Rest, Next, Index, X).

select(_, List, Others) :- '$free'(List), '$free'(Others), !, '$wait'.
select(X, [X|Rest], Rest).
select(X, [Y|Rest], [Y|Others]) :- select(X, Rest, Others).

selectchk(X, List, Others) :- '$free'(List), !, List = [X|Others].
selectchk(X, List, Others) :- select(X, List, Rest), !, Others = Rest.

delete([], _, []).
delete([Y|Rest], X, Kept) :- ( Y \= X -> Kept = [Y|More] ; Kept = More ), delete(Rest, X, More).

subtract(These, Those, _) :- '$misfit'(list(These), list(Those)), !.
subtract(These, Those, Kept) :- '$not_among'(These, Those, Kept).

union(These, Those, _) :- '$misfit'(list(These), list(Those)), !.
union(These, Those, Union) :- '$not_among'(These, Those, New), append(New, Those, Found), Union = Found.

'$not_among'([], _, []).
'$not_among'([X|Rest], List, Kept) :-
    ( memberchk(X, List) -> Kept = More ; Kept = [X|More] ), '$not_among'(Rest, List, More).

intersection(These, Those, _) :- '$misfit'(list(These), list(Those)), !.
intersection(These, Those, Kept) :- '$among'(These, Those, Kept).

'$among'([], _, []).
'$among'([X|Rest], List, Kept) :-
    ( memberchk(X, List) -> Kept = [X|More] ; Kept = More ), '$among'(Rest, List, More).

list_to_set(List, _) :- '$misfit'(list(List)), !.
list_to_set(List, Set) :- '$comparable'(List), '$unique'(List, Set).

'$comparable'(List) :- '$require'(List, 'the elements must be ground').

flatten(List, Flat) :- '$flatten'(List, [], Found), Flat = Found.

'$flatten'(X, Rest, [X|Rest]) :- var(X), !.
'$flatten'([], Rest, Rest) :- !.
'$flatten'([X|Xs], Rest, Flat) :- !, '$flatten'(Xs, Rest, Back), '$flatten'(X, Back, Flat).
'$flatten'(X, Rest, [X|Rest]).

sum_list(Numbers, _) :- '$misfit'(list(Numbers)), !.
sum_list(Numbers, Sum) :- foldl('$add', Numbers, 0, Sum).

sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

'$add'(X, Y, Sum) :- Sum is Y + X.

max_list(Numbers, _) :- '$misfit'(list(Numbers)), !.
max_list([First|Rest], Most) :- foldl('$max', Rest, First, Most).

'$max'(X, Y, Most) :- Most is max(Y, X).

min_list(Numbers, _) :- '$misfit'(list(Numbers)), !.
min_list([First|Rest], Least) :- foldl('$min', Rest, First, Least).

'$min'(X, Y, Least) :- Least is min(Y, X).

numlist(Low, High, _) :- '$misfit'(integer(Low), integer(High)), !.
numlist(Low, High, _) :- ( '$free'(Low) ; '$free'(High) ), !, '$wait'.
numlist(Low, High, List) :- Count is High - Low, Count >= 0, '$numbers'(Count, High, List).

'$numbers'(0, High, [High]).
'$numbers'(Count, High, [X|Rest]) :-
    Count > 0, X is High - Count, Less is Count - 1, '$numbers'(Less, High, Rest).

msort(List, _) :- '$misfit'(list(List)), !.
msort(List, _) :- '$free'(List), !, '$wait'.
msort(List, Sorted) :- '$comparable'(List), '$sort'(List, Sorted).

sort(List, Sorted) :- list_to_set(List, Set), msort(Set, Sorted).

maplist(_, Xs) :- '$free'(Xs), !, '$wait'.
maplist(_, []).
maplist(Goal, [X|Xs]) :- call(Goal, X), maplist(Goal, Xs).
maplist(_, Xs, Ys) :- '$free'(Xs), '$free'(Ys), !, '$wait'.
maplist(_, [], []).
maplist(Goal, [X|Xs], [Y|Ys]) :- call(Goal, X, Y), maplist(Goal, Xs, Ys).
maplist(_, Xs, Ys, Zs) :- '$free'(Xs), '$free'(Ys), '$free'(Zs), !, '$wait'.
maplist(_, [], [], []).
maplist(Goal, [X|Xs], [Y|Ys], [Z|Zs]) :- call(Goal, X, Y, Z), maplist(Goal, Xs, Ys, Zs).

foldl(_, Xs, _, _) :- '$free'(Xs), !, '$wait'.
foldl(_, [], Value, Value).
foldl(Goal, [X|Xs], Start, Value) :- call(Goal, X, Start, Next), foldl(Goal, Xs, Next, Value).

include(_, [], []).
include(Goal, [X|Xs], Kept) :- ( call(Goal, X) -> Kept = [X|More] ; Kept = More ), include(Goal, Xs, More).

exclude(_, [], []).
exclude(Goal, [X|Xs], Kept) :- ( call(Goal, X) -> Kept = More ; Kept = [X|More] ), exclude(Goal, Xs, More).
