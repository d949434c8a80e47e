dcg::dcg! {
    grammar g for words;
    pub s/0;

    s --> [W], { member(W, [a, b]) }.
    member(X, [X|_]).
    member(X, [_|Xs]) :- member(X, Xs).
}

fn main() {}
