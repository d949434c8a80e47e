dcg::dcg! {
    grammar g for words;
    pub phrase/1;

    phrase(padded(P)) --> pad, phrase(P), ( [stop] | margin ).
    phrase(x) --> [x].
    pad --> margin, margin.
    margin --> [].
    margin --> [space].
}

fn main() {}
