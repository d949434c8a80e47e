dcg::dcg! {
    grammar g for words;
    pub s/0;

    s --> a, !, a.
    s --> !a, [_].
    s --> ( a -> a ; [] ).
    s, [x] --> a.
    a --> [x].
}

fn main() {}
