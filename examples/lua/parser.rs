//! The syntax of Lua 5.4, with the nonterminals of its reference manual.

use super::tree::Block;

dcg::dcg! {
    pub grammar lua for str;
    pub chunk(Block<'_>);

    skip r"[ \t\r\n\x0b\x0c]+";
    skip comment;

    #[label("a name")]
    token name = "[A-Za-z_][A-Za-z0-9_]*" except keywords;
    #[label("a number")]
    token numeral = r"(?xi-u)
        ( \d+ (\.\d*)? | \.\d+ ) (e [-+]? \d+)?
        | 0x ( [\da-f]+ (\.[\da-f]*)? | \.[\da-f]+ ) (p [-+]? \d+)?";
    #[label("a string")]
    token quoted = r#"(?xs)
        " ( [^"\\\n] | \\ (z [\ \t\r\n]* | \r\n | .) )* "
        | ' ( [^'\\\n] | \\ (z [\ \t\r\n]* | \r\n | .) )* '"#;
    token line = r"[^\n]+";

    // A long bracket ends at the first `]==]` with as many `=` as it opened with.
    #[no_skip]
    long(Text) --> bracket("[", Level), matched(many((not(bracket("]", Level)), [_])), Text), bracket("]", Level).
    bracket(Mark, Level) --> call(Mark), matched(many("="), Level), call(Mark).
    comment --> "--", ( long(_) | not(bracket("[", _)), optional(line) ).

    chunk(Block) --> optional(shebang), block(Block).
    #[no_skip]
    shebang --> "#", optional(line).

    block(block(Statements, Results)) --> many(statement, Statements), optional(retstat, Results).
    retstat(Values) --> "return", separated(exp, ",", Values), optional(";").
    #[label("a statement")]
    statement(statement(Action, Span)) --> spanned(stat(Action), Span).

    stat(nothing) --> ";".
    stat(assign(Targets, Values)) --> separated1(var, ",", Targets), "=", explist(Values).
    // The manual's syntax lets `f() (g)()` be one statement or two, and its text says one.
    stat(run(Call)) --> functioncall(Call), not("(").
    stat(label(Name)) --> "::", name(Name), "::".
    stat(break) --> "break".
    stat(goto(Name)) --> "goto", name(Name).
    stat(do(Body)) --> body(Body).
    stat(while(Test, Body)) --> "while", exp(Test), body(Body).
    stat(repeat(Body, Test)) --> "repeat", block(Body), "until", exp(Test).
    stat(if(Branches, Else)) --> "if", separated1(branch, "elseif", Branches), optional(after("else", block), Else), "end".
    stat(count(Name, [First|Rest], Body)) --> "for", name(Name), "=", exp(First), repeat(after(",", exp), 1, 2, Rest), body(Body).
    stat(iterate(Names, Values, Body)) --> "for", namelist(Names), "in", explist(Values), body(Body).
    stat(define(Path, Method, F)) --> "function", separated1(name, ".", Path), optional(after(":", name), Method), funcbody(F).
    stat(define_local(Name, F)) --> "local", "function", name(Name), funcbody(F).
    stat(local(Names, Values)) --> "local", separated1(attname, ",", Names), optional(after("=", explist), Values).

    body(Body) --> "do", block(Body), "end".
    branch(Test-Body) --> exp(Test), "then", block(Body).
    attname(Name-Attribute) --> name(Name), optional(attrib, Attribute).
    attrib(Name) --> "<", name(Name), ">".
    namelist(Names) --> separated1(name, ",", Names).
    explist(Values) --> separated1(exp, ",", Values).
    after(Mark, Item, Value) --> call(Mark), call(Item, Value).

    #[label("an expression")]
    exp(nil) --> "nil".
    exp(bool(false)) --> "false".
    exp(bool(true)) --> "true".
    exp(number(Digits)) --> numeral(Digits).
    exp(varargs) --> "...".
    exp(closure(F)) --> "function", funcbody(F).
    exp(E) --> string(E) | tableconstructor(E) | prefixexp(E), not("(").
    #[left(1)] exp(binary(or, A, B)) --> exp(A), "or", exp(B).
    #[left(2)] exp(binary(and, A, B)) --> exp(A), "and", exp(B).
    #[left(3)] exp(binary(Op, A, B)) --> exp(A), call(("<" | ">" | "<=" | ">=" | "~=" | "=="), Op), exp(B).
    #[left(4)] exp(binary("|", A, B)) --> exp(A), "|", exp(B).
    #[left(5)] exp(binary("~", A, B)) --> exp(A), "~", exp(B).
    #[left(6)] exp(binary("&", A, B)) --> exp(A), "&", exp(B).
    #[left(7)] exp(binary(Op, A, B)) --> exp(A), call(("<<" | ">>"), Op), exp(B).
    #[right(8)] exp(binary("..", A, B)) --> exp(A), "..", exp(B).
    #[left(9)] exp(binary(Op, A, B)) --> exp(A), call(("+" | "-"), Op), exp(B).
    #[left(10)] exp(binary(Op, A, B)) --> exp(A), call(("*" | "/" | "//" | "%"), Op), exp(B).
    #[right(11)] exp(unary(Op, A)) --> call(("not" | "#" | "-" | "~"), Op), exp(A).
    #[right(12)] exp(binary("^", A, B)) --> exp(A), "^", exp(B).

    prefixexp(E) --> var(E) | functioncall(E).
    prefixexp(bracketed(E)) --> "(", exp(E), ")".
    var(name(Name)) --> name(Name).
    var(index(Table, Key)) --> prefixexp(Table), "[", exp(Key), "]".
    var(member(Table, Name)) --> prefixexp(Table), ".", name(Name).
    functioncall(call(F, Values)) --> prefixexp(F), args(Values).
    functioncall(invoke(Object, Name, Values)) --> prefixexp(Object), ":", name(Name), args(Values).
    args(Values) --> "(", separated(exp, ",", Values), ")".
    args([Value]) --> tableconstructor(Value) | string(Value).

    string(quoted(Text)) --> quoted(Text).
    string(long(Text)) --> long(Text).

    funcbody(function(Names, IsVariadic, Body)) --> "(", parlist(Names, IsVariadic), ")", block(Body), "end".
    parlist(Names, false) --> separated(name, ",", Names).
    parlist(Names, true) --> namelist(Names), ",", "...".
    parlist([], true) --> "...".

    tableconstructor(table(Fields)) --> "{", terminated(field, ("," | ";"), Fields), "}".
    field(computed(Key, Value)) --> "[", exp(Key), "]", "=", exp(Value).
    field(named(Name, Value)) --> name(Name), "=", exp(Value).
    field(positional(Value)) --> exp(Value).
}
