//! A calculator that computes in the grammar: each rule's argument is the value of its text.

dcg::dcg! {
    pub grammar calculator for str;
    pub expr(f64);

    skip r"\s+";
    #[label("a number")]
    token number: i64 = "[0-9]+";

    #[left(1)] expr(V) --> expr(A), "+", expr(B), { V is A + B }.
    #[left(1)] expr(V) --> expr(A), "-", expr(B), { V is A - B }.
    #[left(2)] expr(V) --> expr(A), "*", expr(B), { V is A * B }.
    #[left(2)] expr(V) --> expr(A), "/", expr(B), { V is A / B }.
    #[right(3)] expr(V) --> "-", expr(A), { V is -A }.
    #[right(4)] expr(V) --> expr(A), "^", expr(B), { V = |A: f64, B: f64| power(A, B) }.
    expr(V) --> number(V).
    expr(V) --> "(", expr(V), ")".
}

fn power(base: f64, exponent: f64) -> Result<f64, &'static str> {
    let value = base.powf(exponent);
    value
        .is_finite()
        .then_some(value)
        .ok_or("the power has no finite value")
}

pub fn evaluate(text: &str) -> Result<f64, dcg::Error> {
    calculator::parse::expr(text)
}
