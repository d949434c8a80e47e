#[derive(dcg::FromTerm)]
enum Value {
    Number(i64),
}

dcg::dcg! {
    grammar g for str;
    pub none_fits(i64), first_rule(Vec<Value>);
    token n: i64 = "[0-9]+";
    token w = "[a-z]+";

    none_fits(X) --> not("x"), text(X).
    text(W) --> w(W) | "-", w(W).

    first_rule(Vs) --> once(many(value, Vs)).
    value(number(N)) --> "-", n(N).
    value(numbr(N)) --> "+", n(N).
}

fn main() {}
