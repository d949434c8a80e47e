//! Python 3.11 straight from its text, with no lexer. The rules are those of `from_tokens`, but for
//! the tokens and the blocks at the top, and for the brackets: a rule that has a pair of them also
//! skips line ends.

use crate::tree::Stmt;

dcg::dcg! {
    pub grammar python for str;
    pub file(Vec<Stmt<'_>>);

    skip r"[ \t\f]+|#[^\r\n]*|\\\r?\n";
    #[label("a name")]
    token name = r"[A-Za-z_[:^ascii:]][0-9A-Za-z_[:^ascii:]]*" except keywords;
    soft "match", "case", "_";
    #[label("a number")]
    token numeral = r"(?xi) 0[xob][0-9a-f_]+ | ([0-9][0-9_]* (\.[0-9_]*)? | \.[0-9][0-9_]*) (e[-+]?[0-9][0-9_]*)? j?";
    // An f-string is one token.
    #[label("a string")]
    token string = r#"(?xs) (?i: [rubf] | [bf]r | r[bf] )? (
        """ ("{0,2} ([^"\\] | \\.))* """ | " ([^"\\\n] | \\\r\n | \\.)* " |
        ''' ('{0,2} ([^'\\] | \\.))* ''' | ' ([^'\\\n] | \\\r\n | \\.)* '
    )"#;
    // With the blank lines after it.
    #[label("the end of the line")]
    token newline = r"\r?\n([ \t\f]*(#[^\r\n]*)?\r?\n)*";

    file(Ss) --> optional(newline), many(top_level, Ss).
    top_level(S) --> aligned, statement(S).
    statement(stmt(K, S)) --> spanned(compound_stmt(K), S).
    statement(S) --> simple_stmts(S).
    simple_stmts(S) --> line(S), optional(";"), newline | line(S), optional(";"), not([_]).
    line(S) --> simple(S).
    line(stmt(line([S|Ss]), R)) --> spanned((simple(S), some(after(";", simple), Ss)), R).
    simple(stmt(K, S)) --> spanned(simple_stmt(K), S).
    block(Ss) --> newline, indented(statement, Ss).
    block([S]) --> simple_stmts(S).

    after(Mark, Item, X) --> call(Mark), call(Item, X).
    commas(Item, Xs) --> separated1(Item, ",", Xs), optional(",").
    // With at least one comma.
    several(Item, [X]) --> call(Item, X), ",".
    several(Item, [X|Xs]) --> call(Item, X), ",", commas(Item, Xs).

    // Simple statements.
    simple_stmt(K) --> assignment(K).
    simple_stmt(evaluate(E)) --> star_expressions(E).
    simple_stmt(return(E)) --> "return", optional(star_expressions, E).
    simple_stmt(K) --> import_name(K) | import_from(K).
    simple_stmt(raise(some(E), Cause)) --> "raise", expression(E), optional(cause, Cause).
    simple_stmt(raise(none, none)) --> "raise".
    simple_stmt(pass) --> "pass".
    simple_stmt(delete(Ts)) --> "del", commas(del_target, Ts).
    simple_stmt(evaluate(E)) --> yield_expr(E).
    simple_stmt(assert(E, Message)) --> "assert", expression(E), optional(message, Message).
    simple_stmt(break) --> "break".
    simple_stmt(continue) --> "continue".
    simple_stmt(global(Ns)) --> "global", separated1(name, ",", Ns).
    simple_stmt(nonlocal(Ns)) --> "nonlocal", separated1(name, ",", Ns).
    cause(E) --> "from", expression(E).
    message(E) --> ",", expression(E).

    assignment(ann_assign(T, A, V)) --> single_target(T), ":", expression(A), optional(initial, V).
    assignment(assign(Ts, V)) --> some(assigned, Ts), right_side(V).
    assignment(aug_assign(T, Op, V)) --> single_target(T), augassign(Op), right_side(V).
    assigned(T) --> star_targets(T), "=".
    initial(V) --> "=", right_side(V).
    right_side(V) --> yield_expr(V) | star_expressions(V).
    augassign(add) --> "+=". augassign(sub) --> "-=". augassign(mul) --> "*=".
    augassign(div) --> "/=". augassign(floor_div) --> "//=". augassign(modulo) --> "%=".
    augassign(mat_mul) --> "@=". augassign(pow) --> "**=".
    augassign(shl) --> "<<=". augassign(shr) --> ">>=".
    augassign(bit_and) --> "&=". augassign(bit_or) --> "|=". augassign(bit_xor) --> "^=".

    import_name(import(As)) --> "import", separated1(dotted_as_name, ",", As).
    import_from(import_from(Ds, Path, As)) --> "from", many(dots, Ds), dotted_name(Path), "import", import_targets(As).
    import_from(import_from(Ds, [], As)) --> "from", some(dots, Ds), "import", import_targets(As).
    dots(1) --> not("..."), ".".
    dots(3) --> "...".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    import_targets(As) --> "(", commas(import_as_name, As), ")".
    import_targets(As) --> separated1(import_as_name, ",", As).
    import_targets([]) --> "*".
    import_as_name(alias([N], As)) --> name(N), optional(as_name, As).
    dotted_as_name(alias(Path, As)) --> dotted_name(Path), optional(as_name, As).
    dotted_name(Path) --> separated1(name, ".", Path).
    as_name(N) --> "as", name(N).

    // Compound statements.
    compound_stmt(K) --> function_def(K) | if_stmt(K) | class_def(K) | with_stmt(K) | for_stmt(K) | try_stmt(K)
        | while_stmt(K) | match_stmt(K).
    decorator(E) --> "@", named_expression(E), newline, aligned.
    async(true) --> "async".
    async(false) --> [].

    class_def(class(Ds, N, As, B)) --> many(decorator, Ds), "class", name(N), bases(As), ":", block(B).
    bases(As) --> call_arguments(As).
    bases([]) --> [].
    function_def(def(Ds, Async, N, Ps, R, B)) -->
        many(decorator, Ds), async(Async), "def", name(N), def_parameters(Ps),
        optional(returns, R), ":", block(B).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    def_parameters(Ps) --> "(", parameters(def_param, def_rest, def_end, Ps), ")".
    returns(E) --> "->", expression(E).

    // The parameters of a `def` and of a `lambda` differ in their annotations and in what follows the last.
    parameters(P, R, End, params(Only, Plain, Defaulted, Stars)) -->
        some(no_default(P, End), Only), "/", call(End),
        many(no_default(P, End), Plain), many(with_default(P, End), Defaulted), optional(star_etc(P, R, End), Stars).
    parameters(P, R, End, params(Only, [], Defaulted, Stars)) -->
        up_to_defaults(P, End, Only), "/", call(End),
        many(with_default(P, End), Defaulted), optional(star_etc(P, R, End), Stars).
    parameters(P, R, End, params([], Plain, Defaulted, Stars)) -->
        many(no_default(P, End), Plain), many(with_default(P, End), Defaulted), optional(star_etc(P, R, End), Stars).
    up_to_defaults(P, End, [X|Xs]) --> no_default(P, End, X), up_to_defaults(P, End, Xs).
    up_to_defaults(P, End, Xs) --> some(with_default(P, End), Xs).
    star_etc(P, R, End, stars(some(Rest), Only, Kw)) -->
        "*", no_default(R, End, Rest), many(maybe_default(P, End), Only), optional(keywords(P, End), Kw).
    star_etc(P, _, End, stars(none, Only, Kw)) -->
        "*", ",", some(maybe_default(P, End), Only), optional(keywords(P, End), Kw).
    star_etc(P, _, End, stars(none, [], some(Kw))) --> keywords(P, End, Kw).
    keywords(P, End, X) --> "**", no_default(P, End, X).
    no_default(P, End, param(N, A, none)) --> call(P, N, A), call(End).
    with_default(P, End, param(N, A, some(D))) --> call(P, N, A), default(D), call(End).
    maybe_default(P, End, param(N, A, D)) --> call(P, N, A), optional(default, D), call(End).
    default(E) --> "=", expression(E).
    def_param(N, A) --> name(N), optional(annotation, A).
    def_rest(N, A) --> name(N), optional(star_annotation, A).
    def_end --> "," | peek(")").
    annotation(E) --> ":", expression(E).
    star_annotation(E) --> ":", star_expression(E).
    lambda_param(N, none) --> name(N).
    lambda_end --> "," | peek(":").

    if_stmt(if(C, B, Elifs, Else)) -->
        "if", named_expression(C), ":", block(B), many(elif_block, Elifs), optional(else_block, Else).
    elif_block(C-B) --> aligned, "elif", named_expression(C), ":", block(B).
    else_block(B) --> aligned, "else", ":", block(B).
    while_stmt(while(C, B, Else)) --> "while", named_expression(C), ":", block(B), optional(else_block, Else).
    for_stmt(for(Async, T, E, B, Else)) -->
        async(Async), "for", star_targets(T), "in", star_expressions(E), ":", block(B), optional(else_block, Else).

    // `with (a, b):` has two items, not one tuple.
    with_stmt(with(Async, Is, B)) --> async(Async), "with", bracketed_items(Is), ":", block(B).
    with_stmt(with(Async, Is, B)) -->
        async(Async), "with", not((bracketed_items(_), ":")), separated1(with_item, ",", Is), ":", block(B).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    bracketed_items(Is) --> "(", commas(with_item, Is), ")".
    with_item(E-some(T)) --> expression(E), "as", star_target(T).
    with_item(E-none) --> expression(E).

    try_stmt(try(B, [], none, some(F))) --> "try", ":", block(B), finally_block(F).
    try_stmt(try(B, Hs, Else, F)) -->
        "try", ":", block(B), some(except_block, Hs), optional(else_block, Else), optional(finally_block, F).
    try_stmt(try_star(B, Hs, Else, F)) -->
        "try", ":", block(B), some(except_star_block, Hs), optional(else_block, Else), optional(finally_block, F).
    except_block(handler(some(E), N, B)) --> aligned, "except", expression(E), optional(as_name, N), ":", block(B).
    except_block(handler(none, none, B)) --> aligned, "except", ":", block(B).
    except_star_block(handler(some(E), N, B)) --> aligned, "except", "*", expression(E), optional(as_name, N), ":", block(B).
    finally_block(B) --> aligned, "finally", ":", block(B).

    match_stmt(match(E, Cs)) --> "match", subject(E), ":", newline, indented(case_block, Cs).
    subject(expr(tuple(Es), S)) --> spanned(several(star_named_expression, Es), S).
    subject(E) --> named_expression(E).
    case_block(case(P, G, B)) --> "case", patterns(P), optional(guard, G), ":", block(B).
    guard(E) --> "if", named_expression(E).
    patterns(sequence(Ps)) --> several(maybe_star_pattern, Ps).
    patterns(P) --> pattern(P).
    pattern(as(P, N)) --> or_pattern(P), "as", capture_target(N).
    pattern(P) --> or_pattern(P).
    or_pattern(either([P|Ps])) --> closed_pattern(P), "|", separated1(closed_pattern, "|", Ps).
    or_pattern(P) --> closed_pattern(P).
    closed_pattern(value(E)) --> literal_value(E).
    closed_pattern(K) --> singleton(K).
    closed_pattern(capture(N)) --> capture_target(N).
    closed_pattern(wildcard) --> "_".
    closed_pattern(value(E)) --> attr(E).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    closed_pattern(P) --> "(", pattern(P), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    closed_pattern(sequence(Ps)) --> "[", terminated(maybe_star_pattern, ",", Ps), "]".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    closed_pattern(sequence(Ps)) --> "(", several(maybe_star_pattern, Ps), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    closed_pattern(sequence([])) --> "(", ")".
    closed_pattern(P) --> mapping_pattern(P) | class_pattern(P).
    literal_value(E) --> signed_number(E) | complex_number(E) | strings(E).
    complex_number(expr(binary(add, A, B), S)) --> spanned((signed_number(A), "+", number(B)), S).
    complex_number(expr(binary(sub, A, B), S)) --> spanned((signed_number(A), "-", number(B)), S).
    signed_number(E) --> number(E).
    signed_number(expr(unary(neg, E), S)) --> spanned(("-", number(E)), S).
    capture_target(N) --> name(N), { dif(N, "_") }.
    attr(expr(attribute(E, N), S)) --> spanned((name_or_attr(E), ".", name(N)), S).
    name_or_attr(E) --> attr(E) | variable(E).
    maybe_star_pattern(rest(N)) --> "*", name(N).
    maybe_star_pattern(P) --> pattern(P).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    mapping_pattern(mapping([], none)) --> "{", "}".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    mapping_pattern(mapping([], some(N))) --> "{", ("**", capture_target(N), optional(",")), "}".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    mapping_pattern(mapping(Ps, some(N))) -->
        "{", separated1(key_pattern, ",", Ps), ",", "**", capture_target(N), optional(","), "}".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    mapping_pattern(mapping(Ps, none)) --> "{", commas(key_pattern, Ps), "}".
    key_pattern(K-P) --> ( literal_value(K) | constant(K) | attr(K) ), ":", pattern(P).
    class_pattern(instance(C, Ps, Ks)) --> name_or_attr(C), class_arguments(Ps, Ks).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    class_arguments([], []) --> "(", ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    class_arguments(Ps, []) --> "(", commas(pattern, Ps), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    class_arguments([], Ks) --> "(", commas(keyword_pattern, Ks), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    class_arguments(Ps, Ks) --> "(", separated1(pattern, ",", Ps), ",", commas(keyword_pattern, Ks), ")".
    keyword_pattern(N-P) --> name(N), "=", pattern(P).

    // Expressions, from the loosest to the tightest.
    star_expressions(expr(tuple(Es), S)) --> spanned(several(star_expression, Es), S).
    star_expressions(E) --> star_expression(E).
    star_expression(expr(starred(E), S)) --> spanned(("*", bitwise_or(E)), S).
    star_expression(E) --> expression(E).
    star_named_expression(expr(starred(E), S)) --> spanned(("*", bitwise_or(E)), S).
    star_named_expression(E) --> named_expression(E).
    named_expression(expr(named(T, E), S)) --> spanned((variable(T), ":=", expression(E)), S).
    named_expression(E) --> expression(E).
    yield_expr(expr(yield_from(E), S)) --> spanned(("yield", "from", expression(E)), S).
    yield_expr(expr(yield(E), S)) --> spanned(("yield", optional(star_expressions, E)), S).

    expression(expr(conditional(C, A, B), S)) --> spanned((disjunction(A), "if", disjunction(C), "else", expression(B)), S).
    expression(E) --> disjunction(E).
    expression(expr(lambda(Ps, E), S)) -->
        spanned(("lambda", parameters(lambda_param, lambda_param, lambda_end, Ps), ":", expression(E)), S).
    disjunction(expr(or([E|Es]), S)) --> spanned((conjunction(E), some(after("or", conjunction), Es)), S).
    disjunction(E) --> conjunction(E).
    conjunction(expr(and([E|Es]), S)) --> spanned((inversion(E), some(after("and", inversion), Es)), S).
    conjunction(E) --> inversion(E).
    inversion(expr(unary(not, E), S)) --> spanned(("not", inversion(E)), S).
    inversion(E) --> comparison(E).
    comparison(expr(compare(E, Cs), S)) --> spanned((bitwise_or(E), some(compared, Cs)), S).
    comparison(E) --> bitwise_or(E).
    compared(Op-E) --> compare_op(Op), bitwise_or(E).
    compare_op(eq) --> "==". compare_op(ne) --> "!=". compare_op(lt) --> "<". compare_op(le) --> "<=".
    compare_op(gt) --> ">". compare_op(ge) --> ">=". compare_op(in) --> "in". compare_op(not_in) --> "not", "in".
    compare_op(is) --> "is". compare_op(is_not) --> "is", "not".
    bitwise_or(expr(binary(bit_or, A, B), S)) --> spanned((bitwise_or(A), "|", bitwise_xor(B)), S).
    bitwise_or(E) --> bitwise_xor(E).
    bitwise_xor(expr(binary(bit_xor, A, B), S)) --> spanned((bitwise_xor(A), "^", bitwise_and(B)), S).
    bitwise_xor(E) --> bitwise_and(E).
    bitwise_and(expr(binary(bit_and, A, B), S)) --> spanned((bitwise_and(A), "&", shift_expr(B)), S).
    bitwise_and(E) --> shift_expr(E).
    shift_expr(expr(binary(shl, A, B), S)) --> spanned((shift_expr(A), "<<", sum(B)), S).
    shift_expr(expr(binary(shr, A, B), S)) --> spanned((shift_expr(A), ">>", sum(B)), S).
    shift_expr(E) --> sum(E).
    sum(expr(binary(add, A, B), S)) --> spanned((sum(A), "+", term(B)), S).
    sum(expr(binary(sub, A, B), S)) --> spanned((sum(A), "-", term(B)), S).
    sum(E) --> term(E).
    term(expr(binary(mul, A, B), S)) --> spanned((term(A), "*", factor(B)), S).
    term(expr(binary(div, A, B), S)) --> spanned((term(A), "/", factor(B)), S).
    term(expr(binary(floor_div, A, B), S)) --> spanned((term(A), "//", factor(B)), S).
    term(expr(binary(modulo, A, B), S)) --> spanned((term(A), "%", factor(B)), S).
    term(expr(binary(mat_mul, A, B), S)) --> spanned((term(A), "@", factor(B)), S).
    term(E) --> factor(E).
    factor(expr(unary(pos, E), S)) --> spanned(("+", factor(E)), S).
    factor(expr(unary(neg, E), S)) --> spanned(("-", factor(E)), S).
    factor(expr(unary(invert, E), S)) --> spanned(("~", factor(E)), S).
    factor(E) --> power(E).
    power(expr(binary(pow, A, B), S)) --> spanned((await_primary(A), "**", factor(B)), S).
    power(E) --> await_primary(E).
    await_primary(expr(await(E), S)) --> spanned(("await", primary(E)), S).
    await_primary(E) --> primary(E).
    primary(expr(attribute(E, N), S)) --> spanned((primary(E), ".", name(N)), S).
    primary(expr(call(F, [positional(G)]), S)) --> spanned((primary(F), genexp(G)), S).
    primary(expr(call(F, As), S)) --> spanned((primary(F), call_arguments(As)), S).
    primary(expr(subscript(E, I), S)) --> spanned((primary(E), subscript(I)), S).
    primary(E) --> atom(E).

    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    call_arguments(As) --> "(", arguments(As), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    subscript(I) --> "[", slices(I), "]".
    slices(E) --> slice(E).
    slices(expr(tuple([E]), S)) --> spanned(starred_expression(E), S).
    slices(expr(tuple(Es), S)) --> spanned(several(slice_item, Es), S).
    slice_item(E) --> slice(E) | starred_expression(E).
    slice(expr(slice(A, B, C), S)) --> spanned((optional(expression, A), ":", optional(expression, B), step(C)), S).
    slice(E) --> named_expression(E).
    step(E) --> ":", optional(expression, E).
    step(none) --> [].

    atom(E) --> variable(E) | constant(E) | strings(E) | number(E) | tuple(E) | group(E) | genexp(E)
        | list(E) | listcomp(E) | dict(E) | set(E) | dictcomp(E) | setcomp(E).
    atom(expr(ellipsis, S)) --> spanned("...", S).
    variable(expr(name(N), S)) --> spanned(name(N), S).
    constant(expr(K, S)) --> spanned(singleton(K), S).
    singleton(true) --> "True". singleton(false) --> "False". singleton(none) --> "None".
    number(expr(number(N), S)) --> spanned(numeral(N), S).
    strings(expr(strings(Ts), S)) --> spanned(some(string, Ts), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    group(E) --> "(", ( yield_expr(E) | named_expression(E) ), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    tuple(expr(tuple([]), S)) --> spanned(("(", ")"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    tuple(expr(tuple(Es), S)) --> spanned(("(", several(star_named_expression, Es), ")"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    list(expr(list(Es), S)) --> spanned(("[", terminated(star_named_expression, ",", Es), "]"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    set(expr(set(Es), S)) --> spanned(("{", commas(star_named_expression, Es), "}"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    dict(expr(dict(Es), S)) --> spanned(("{", terminated(dict_entry, ",", Es), "}"), S).
    dict_entry(unpack(E)) --> "**", bitwise_or(E).
    dict_entry(pair(K, V)) --> kvpair(K, V).
    kvpair(K, V) --> expression(K), ":", expression(V).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    genexp(expr(generator(E, Cs), S)) --> spanned(("(", (named_expression(E), some(for_if_clause, Cs)), ")"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    listcomp(expr(list_comp(E, Cs), S)) --> spanned(("[", (named_expression(E), some(for_if_clause, Cs)), "]"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    setcomp(expr(set_comp(E, Cs), S)) --> spanned(("{", (named_expression(E), some(for_if_clause, Cs)), "}"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    dictcomp(expr(dict_comp(K, V, Cs), S)) --> spanned(("{", (kvpair(K, V), some(for_if_clause, Cs)), "}"), S).
    for_if_clause(clause(Async, T, E, Ifs)) -->
        async(Async), "for", star_targets(T), "in", disjunction(E), many(after("if", disjunction), Ifs).

    // Positional arguments, then from the first keyword on also `*x`, then from the first `**x` on only keywords.
    arguments([]) --> [].
    arguments(As) --> args(As), optional(",").
    args([A]) --> positional(A).
    args([A|As]) --> positional(A), ",", args(As).
    args([A|As]) --> keyword(A), keywords_or_starred(As).
    args(As) --> double_starred_on(As).
    keywords_or_starred([]) --> [].
    keywords_or_starred([A|As]) --> ",", keyword(A), keywords_or_starred(As).
    keywords_or_starred([positional(E)|As]) --> ",", starred_expression(E), keywords_or_starred(As).
    keywords_or_starred(As) --> ",", double_starred_on(As).
    double_starred_on([A|As]) --> double_starred(A), many(after(",", keyword_or_double_starred), As).
    keyword_or_double_starred(A) --> keyword(A) | double_starred(A).
    positional(positional(E)) --> starred_expression(E) | named_expression(E).
    keyword(keyword(N, E)) --> name(N), "=", expression(E).
    double_starred(unpack(E)) --> "**", expression(E).
    starred_expression(expr(starred(E), S)) --> spanned(("*", expression(E)), S).

    // Targets.
    star_targets(T) --> star_target(T).
    star_targets(expr(tuple(Ts), S)) --> spanned(several(star_target, Ts), S).
    star_target(expr(starred(T), S)) --> spanned(("*", target(T)), S).
    star_target(T) --> target(T).
    target(T) --> member_target(T) | star_atom(T).
    star_atom(T) --> variable(T).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    star_atom(T) --> "(", target(T), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    star_atom(expr(tuple([]), S)) --> spanned(("(", ")"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    star_atom(expr(tuple(Ts), S)) --> spanned(("(", several(star_target, Ts), ")"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    star_atom(expr(list(Ts), S)) --> spanned(("[", terminated(star_target, ",", Ts), "]"), S).
    single_target(T) --> member_target(T) | variable(T).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    single_target(T) --> "(", single_target(T), ")".
    member_target(expr(attribute(E, N), S)) --> spanned((t_primary(E), ".", name(N)), S).
    member_target(expr(subscript(E, I), S)) --> spanned((t_primary(E), subscript(I)), S).
    t_primary(expr(attribute(E, N), S)) --> spanned((t_primary(E), ".", name(N)), S).
    t_primary(expr(subscript(E, I), S)) --> spanned((t_primary(E), subscript(I)), S).
    t_primary(expr(call(F, [positional(G)]), S)) --> spanned((t_primary(F), genexp(G)), S).
    t_primary(expr(call(F, As), S)) --> spanned((t_primary(F), call_arguments(As)), S).
    t_primary(E) --> atom(E).
    del_target(T) --> member_target(T) | variable(T).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    del_target(T) --> "(", del_target(T), ")".
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    del_target(expr(tuple([]), S)) --> spanned(("(", ")"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    del_target(expr(tuple(Ts), S)) --> spanned(("(", several(del_target, Ts), ")"), S).
    #[skip(r"[ \t\f\r\n]+|#[^\r\n]*|\\\r?\n")]
    del_target(expr(list(Ts), S)) --> spanned(("[", terminated(del_target, ",", Ts), "]"), S).
}
