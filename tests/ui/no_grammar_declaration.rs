dcg::dcg! {
    s --> [a].
}

fn main() {}
