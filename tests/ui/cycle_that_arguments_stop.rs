dcg::dcg! {
    grammar g for words;
    pub x/1;

    x(bar1) --> x(bar0).
    x(bar0) --> [cat].
}

fn main() {}
