dcg::dcg! {
    grammar g for str;
    pub s/1;

    s(_) --> [1], ['z'..='a'], ["ab" | "cd"], [f(x)].
    s(Rest) --> ['a' | Rest].
    s(Xs) --> many(("a", "b"), Xs).
}

fn main() {}
