dcg::dcg! {
    grammar g for text;
    pub s/0;

    s --> "a".
}

fn main() {
    let _ = g::s("a").count();
}
