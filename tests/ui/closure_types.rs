struct Opaque;

dcg::dcg! {
    grammar g for words;
    pub s/1;

    s(W) --> [W], { |W: &str| W.len() }.
    s(V) --> [W], { V = |W: &str| W.no_such_method() }.
    s(V) --> { V = || Opaque }.
}

fn main() {}
