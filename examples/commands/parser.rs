//! English commands to a logical form.
//!
//! Nouns agree in number with their determiners and verbs. In "the key that we dropped", the verb's
//! object is missing: the relative clause passes down a *gap*, which stands for the key.

dcg::dcg! {
    pub grammar commands for words;
    pub command/1;

    command(do(Act)) --> vp(imperative, you, Act, nogap).
    command(then(First, do(Act))) --> command(First), [then], vp(imperative, you, Act, nogap).

    // vp(Form, Subject, Meaning, Gap): a gap goes to exactly one of the objects.
    vp(Form, X, Act, Gap) --> [W], { verb(W, Form, X^Y^Act) }, np(_, Y, Gap).
    vp(Form, X, put(X, Y, Z), Gap) --> put(Form), np(_, Y, Gap), [in], np(_, Z, nogap).
    vp(Form, X, put(X, Y, Z), gap(G)) --> put(Form), np(_, Y, nogap), [in], np(_, Z, gap(G)).

    np(_, X, gap(X)) --> [].
    np(plural, we, nogap) --> [we].
    np(Number, some(X, P), nogap) --> ( [a], { Number = singular } ; [some] ), nominal(Number, X, P).
    np(Number, the(X, P), nogap) --> [the], nominal(Number, X, P).
    np(singular, all(X, P), nogap) --> [every], nominal(singular, X, P).

    nominal(Number, X, P) --> [W], { noun(W, Number, X^P) }.
    nominal(Number, X, and(P, Q)) --> nominal(Number, X, P), [that], relative(Number, X, Q).

    relative(Number, X, P) --> vp(finite(Number), X, P, nogap).
    relative(_, X, P) --> np(Number, Y, nogap), vp(finite(Number), Y, P, gap(X)).

    put(imperative) --> [put].
    put(finite(_)) --> [put].

    noun(key, singular, X^key(X)).
    noun(keys, plural, X^key(X)).
    noun(box, singular, X^box(X)).
    noun(boxes, plural, X^box(X)).
    noun(door, singular, X^door(X)).
    noun(doors, plural, X^door(X)).

    verb(take, imperative, X^Y^take(X, Y)).
    verb(open, imperative, X^Y^open(X, Y)).
    verb(open, finite(plural), X^Y^open(X, Y)).
    verb(opens, finite(singular), X^Y^open(X, Y)).
    verb(dropped, finite(_), X^Y^drop(X, Y)).
}
