//! The language parsed straight from its text, with no lexer.

use super::tree::Function;

dcg::dcg! {
    pub grammar language for str;
    pub program(Vec<Function<'_>>);

    skip r"[ \t\r\n]+";
    skip r"//[^\n]*";
    #[label("a name")]
    token word = "[A-Za-z_][A-Za-z0-9_]*" except keywords;
    #[label("a number")]
    token number: i64 = "[0-9]+";

    program(Functions) --> many(function, Functions).
    function(function(F, Ps, Body)) --> "fn", name(F), "(", separated(name, ",", Ps), ")", block(Body).
    name(name(Text, Span)) --> spanned(word(Text), Span).
    block(Statements) --> "{", many(statement, Statements), "}".

    #[label("a statement")]
    statement(statement(Action, Span)) --> spanned(action(Action), Span).
    action(let(X, E)) --> "let", name(X), "=", expr(E), ";".
    action(assign(X, E)) --> name(X), "=", expr(E), ";".
    action(if(Test, Then, Else)) --> "if", "(", expr(Test), ")", statement(Then), optional(otherwise, Else).
    action(while(Test, Body)) --> "while", "(", expr(Test), ")", statement(Body).
    action(return(E)) --> "return", expr(E), ";".
    action(block(Statements)) --> block(Statements).
    action(evaluate(E)) --> expr(E), ";".
    otherwise(Else) --> "else", statement(Else).

    #[left(1)] expr(binary(or, A, B)) --> expr(A), "||", expr(B).
    #[left(2)] expr(binary(and, A, B)) --> expr(A), "&&", expr(B).
    #[nonassoc(3)] expr(binary(equal, A, B)) --> expr(A), "==", expr(B).
    #[nonassoc(3)] expr(binary(less, A, B)) --> expr(A), "<", expr(B).
    #[left(4)] expr(binary(add, A, B)) --> expr(A), "+", expr(B).
    #[left(4)] expr(binary(subtract, A, B)) --> expr(A), "-", expr(B).
    #[left(5)] expr(binary(multiply, A, B)) --> expr(A), "*", expr(B).
    #[left(5)] expr(binary(divide, A, B)) --> expr(A), "/", expr(B).
    #[right(6)] expr(negate(A)) --> "-", expr(A).
    expr(number(N)) --> number(N).
    expr(variable(X)) --> name(X).
    expr(apply(F, Arguments)) --> name(F), "(", separated(expr, ",", Arguments), ")".
    expr(E) --> "(", expr(E), ")".
}

/// A dangling `else` makes two parses. `optional` ranks the longer match first, so in the first
/// parse each `else` belongs to the nearest `if`.
pub fn parse(source: &str) -> Result<Vec<Function<'_>>, dcg::Error> {
    let parse = language::program(source).first()?;
    parse.get(0).map_err(|error| parse.locate(error))
}
