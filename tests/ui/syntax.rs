dcg::dcg! {
    grammar g for words;
    pub s/0;

    s --> a, b, c, d, e, f, g, h, i.
    a --> [x] [y].
    b --> [x];
    c --> [y].
    d --> .
    e --> a*, b.
    f --> a().
    Np --> [x].
    g --> { X = 1 = 2 }, [X].
    h --> [2nd], [99999999999999999999].
    i --> [x]
}

fn main() {
    let _ = g::s("a").count();
}
