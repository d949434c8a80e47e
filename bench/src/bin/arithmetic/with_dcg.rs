use crate::Expr;

dcg::dcg! {
    pub grammar layers for str;
    pub expr(Expr);
    token number: i64 = "[0-9]+";

    expr(add(A, B)) --> expr(A), "+", term(B).
    expr(subtract(A, B)) --> expr(A), "-", term(B).
    expr(T) --> term(T).
    term(multiply(A, B)) --> term(A), "*", factor(B).
    term(F) --> factor(F).
    factor(number(N)) --> number(N).
    factor(E) --> "(", expr(E), ")".
}

dcg::dcg! {
    pub grammar attributes for str;
    pub expr/1;
    token number: i64 = "[0-9]+";

    #[left(1)] expr(add(A, B)) --> expr(A), "+", expr(B).
    #[left(1)] expr(subtract(A, B)) --> expr(A), "-", expr(B).
    #[left(2)] expr(multiply(A, B)) --> expr(A), "*", expr(B).
    expr(number(N)) --> number(N).
    expr(E) --> "(", expr(E), ")".
}

pub fn parse(text: &str) -> Result<Expr, dcg::Error> {
    layers::parse::expr(text)
}
