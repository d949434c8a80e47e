dcg::dcg! {
    grammar g for words;
    pub s/0, s/0, t/0 as s, "a-b"/1;

    s --> [].
    t --> [].
    "a-b"(X) --> [X].
}

fn main() {}
