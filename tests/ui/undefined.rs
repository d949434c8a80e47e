dcg::dcg! {
    grammar g for words;
    pub sentense/0, s/0;

    sentence --> s.
    s --> noun_phrse(_), verb(_, _), people.
    s --> [W], noun(W), { verb(W), atom(W) }, W = dog.
    s --> many(verb(_), _).
    noun_phrase(N) --> [N].
    verb(V) --> [V].
    noun(dog).
}

fn main() {
    let _ = (g::sentense("a"), g::s("a"));
}
