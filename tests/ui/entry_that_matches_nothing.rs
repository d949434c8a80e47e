dcg::dcg! {
    grammar g for words;
    pub s/0, t/1;

    s --> [open], list.
    list --> [item], list.
    t(X) --> [a], { X = a, X = b }.
}

fn main() {}
