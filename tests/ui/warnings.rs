#![deny(deprecated)]

dcg::dcg! {
    grammar g for str;
    pub s/1;
    token number = "[0-9]+";

    s(Tree) --> a(Tre), a(_Ignored).
    s(_) --> endless.
    a(x) --> "x".
    endless --> "x", endless.
    forgotten --> "y".
}

fn main() {
    let _ = g::s("a");
}
