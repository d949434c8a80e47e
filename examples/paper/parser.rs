//! The grammar of the paper's first figure, run by the paper's own program: without empty rules, and
//! with every nonterminal through `g`, `t`, `d` and `d_tc`.

dcg::dcg! {
    #![transform(paper)]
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
