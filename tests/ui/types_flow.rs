use std::collections::HashMap;

#[derive(dcg::FromTerm)]
enum Sum {
    Num(u8),
    #[dcg(rename = "+")]
    Add(Box<Sum>, Box<Sum>),
}

#[derive(dcg::FromTerm)]
struct Both<T>(T, Option<T>);

#[derive(dcg::FromTerm)]
#[dcg(transparent)]
struct Total(Sum);

dcg::dcg! {
    grammar flows for str;
    pub folded(Total), map(HashMap<String, (bool, char)>), both(Both<i64>), list(Vec<f64>), chosen(Sum), part(u8);
    token n: i64 = "[0-9]+";
    token x: f64 = "[0-9]+";
    token word = "[a-z]+";

    folded(E) --> n(N), rest(num(N), E).
    rest(A, E) --> "+", n(N), rest(add(A, num(N)), E).
    rest(A, E) --> "-", rest(A + num(256), E).
    rest(E, E) --> [].

    map(Rows) --> many(row, Rows).
    row(K-(yes-a)) --> word(K), "!".
    row(K-V) --> word(K), { V = true-ab }.

    both(both(N, X)) --> n(N), optional(x, X).
    list(Xs) --> many(word, Xs).

    chosen(S) --> once(value(sum, S)).
    value(sum, nun(N)) --> n(N).
    value(sum, num(N)) --> "#", matched(n, N).
    value(other, other) --> "?".

    part(V) --> call(pair, _-V).
    pair(N-[N]) --> n(N).
}

fn main() {}
