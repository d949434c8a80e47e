dcg::dcg! {
    grammar g for words;
    pub first/0;

    first --> second.
    second --> third.
    third --> first.
    third --> [x].
}

fn main() {
    let _ = g::first("x").count();
}
