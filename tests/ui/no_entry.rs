dcg::dcg! {
    grammar g for words;

    s --> [a].
}

fn main() {}
