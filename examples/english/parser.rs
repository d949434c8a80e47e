//! The grammar of the paper's first figure. It is left-recursive and has two empty rules.

dcg::dcg! {
    pub grammar english for words;
    /// A sentence, as a tree.
    pub s/1;

    s(s(NP, VP)) --> np(NP), vp(VP).
    np(np(N, C)) --> n(N), comp(C).
    n(n(people)) --> [people].
    n(n(you)) --> [].
    vp(vp(v(sleep), C)) --> [sleep], comp(C).
    comp(c(C, A)) --> comp(C), adv(A).
    comp(nil) --> [].
    adv(adv(here)) --> [here].
    adv(adv(today)) --> [today].
}
