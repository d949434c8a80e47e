//! Python 3.11 over the tokens of a lexer, in the shape of its language reference: a rule for each
//! level of precedence, alternatives that share their start, and a span on each statement and
//! expression. It is as one would first write it, and is not tuned.

use crate::lexer::Token;
use crate::tree::Stmt;

dcg::dcg! {
    pub grammar python for tokens(Token<'_>);
    pub file(Vec<Stmt<'_>>);

    file(Ss) --> statements(Ss).
    file([]) --> [].

    // A line may hold several statements, and a block is one flat list of them.
    statements(Ss) --> statement(Ss, []).
    statements(Ss) --> statement(Ss, Rest), statements(Rest).
    statement([stmt(K, S)|Rest], Rest) --> spanned(compound_stmt(K), S).
    statement(Ss, Rest) --> simple_stmts(Ss, Rest).
    simple_stmts([stmt(K, S)|Rest], Rest) --> spanned(simple_stmt(K), S), optional([semicolon]), [newline].
    simple_stmts([stmt(K, S)|Ss], Rest) --> spanned(simple_stmt(K), S), [semicolon], simple_stmts(Ss, Rest).
    block(Ss) --> [newline, indent], statements(Ss), [dedent].
    block(Ss) --> simple_stmts(Ss, []).

    name(N) --> [name(N)].
    after(Mark, Item, X) --> [Mark], call(Item, X).
    commas(Item, Xs) --> separated1(Item, [comma], Xs), optional([comma]).
    // With at least one comma.
    several(Item, [X]) --> call(Item, X), [comma].
    several(Item, [X|Xs]) --> call(Item, X), [comma], commas(Item, Xs).

    // Simple statements.
    simple_stmt(K) --> assignment(K).
    simple_stmt(evaluate(E)) --> star_expressions(E).
    simple_stmt(return(E)) --> [return], optional(star_expressions, E).
    simple_stmt(K) --> import_name(K) | import_from(K).
    simple_stmt(raise(some(E), Cause)) --> [raise], expression(E), optional(cause, Cause).
    simple_stmt(raise(none, none)) --> [raise].
    simple_stmt(pass) --> [pass].
    simple_stmt(delete(Ts)) --> [del], commas(del_target, Ts).
    simple_stmt(evaluate(E)) --> yield_expr(E).
    simple_stmt(assert(E, Message)) --> [assert], expression(E), optional(message, Message).
    simple_stmt(break) --> [break].
    simple_stmt(continue) --> [continue].
    simple_stmt(global(Ns)) --> [global], separated1(name, [comma], Ns).
    simple_stmt(nonlocal(Ns)) --> [nonlocal], separated1(name, [comma], Ns).
    cause(E) --> [from], expression(E).
    message(E) --> [comma], expression(E).

    assignment(ann_assign(T, A, V)) --> single_target(T), [colon], expression(A), optional(initial, V).
    assignment(assign(Ts, V)) --> some(assigned, Ts), right_side(V).
    assignment(aug_assign(T, Op, V)) --> single_target(T), augassign(Op), right_side(V).
    assigned(T) --> star_targets(T), [equals].
    initial(V) --> [equals], right_side(V).
    right_side(V) --> yield_expr(V) | star_expressions(V).
    augassign(add) --> [plus_eq]. augassign(sub) --> [minus_eq]. augassign(mul) --> [star_eq].
    augassign(div) --> [slash_eq]. augassign(floor_div) --> [double_slash_eq]. augassign(modulo) --> [percent_eq].
    augassign(mat_mul) --> [at_eq]. augassign(pow) --> [double_star_eq].
    augassign(shl) --> [shl_eq]. augassign(shr) --> [shr_eq].
    augassign(bit_and) --> [amp_eq]. augassign(bit_or) --> [bar_eq]. augassign(bit_xor) --> [caret_eq].

    import_name(import(As)) --> [import], separated1(dotted_as_name, [comma], As).
    import_from(import_from(Ds, Path, As)) --> [from], many(dots, Ds), dotted_name(Path), [import], import_targets(As).
    import_from(import_from(Ds, [], As)) --> [from], some(dots, Ds), [import], import_targets(As).
    dots(1) --> [dot].
    dots(3) --> [ellipsis].
    import_targets(As) --> [lparen], commas(import_as_name, As), [rparen].
    import_targets(As) --> separated1(import_as_name, [comma], As).
    import_targets([]) --> [star].
    import_as_name(alias([N], As)) --> name(N), optional(as_name, As).
    dotted_as_name(alias(Path, As)) --> dotted_name(Path), optional(as_name, As).
    dotted_name(Path) --> separated1(name, [dot], Path).
    as_name(N) --> [as], name(N).

    // Compound statements.
    compound_stmt(K) --> function_def(K) | if_stmt(K) | class_def(K) | with_stmt(K) | for_stmt(K) | try_stmt(K)
        | while_stmt(K) | match_stmt(K).
    decorator(E) --> [at], named_expression(E), [newline].
    async(true) --> [async].
    async(false) --> [].

    class_def(class(Ds, N, As, B)) --> many(decorator, Ds), [class], name(N), bases(As), [colon], block(B).
    bases(As) --> [lparen], arguments(As), [rparen].
    bases([]) --> [].
    function_def(def(Ds, Async, N, Ps, R, B)) -->
        many(decorator, Ds), async(Async), [def], name(N), [lparen], parameters(def_param, def_rest, def_end, Ps), [rparen],
        optional(returns, R), [colon], block(B).
    returns(E) --> [arrow], expression(E).

    // The parameters of a `def` and of a `lambda` differ in their annotations and in what follows the last.
    parameters(P, R, End, params(Only, Plain, Defaulted, Stars)) -->
        some(no_default(P, End), Only), [slash], call(End),
        many(no_default(P, End), Plain), many(with_default(P, End), Defaulted), optional(star_etc(P, R, End), Stars).
    parameters(P, R, End, params(Only, [], Defaulted, Stars)) -->
        up_to_defaults(P, End, Only), [slash], call(End),
        many(with_default(P, End), Defaulted), optional(star_etc(P, R, End), Stars).
    parameters(P, R, End, params([], Plain, Defaulted, Stars)) -->
        many(no_default(P, End), Plain), many(with_default(P, End), Defaulted), optional(star_etc(P, R, End), Stars).
    up_to_defaults(P, End, [X|Xs]) --> no_default(P, End, X), up_to_defaults(P, End, Xs).
    up_to_defaults(P, End, Xs) --> some(with_default(P, End), Xs).
    star_etc(P, R, End, stars(some(Rest), Only, Kw)) -->
        [star], no_default(R, End, Rest), many(maybe_default(P, End), Only), optional(keywords(P, End), Kw).
    star_etc(P, _, End, stars(none, Only, Kw)) -->
        [star, comma], some(maybe_default(P, End), Only), optional(keywords(P, End), Kw).
    star_etc(P, _, End, stars(none, [], some(Kw))) --> keywords(P, End, Kw).
    keywords(P, End, X) --> [double_star], no_default(P, End, X).
    no_default(P, End, param(N, A, none)) --> call(P, N, A), call(End).
    with_default(P, End, param(N, A, some(D))) --> call(P, N, A), default(D), call(End).
    maybe_default(P, End, param(N, A, D)) --> call(P, N, A), optional(default, D), call(End).
    default(E) --> [equals], expression(E).
    def_param(N, A) --> name(N), optional(annotation, A).
    def_rest(N, A) --> name(N), optional(star_annotation, A).
    def_end --> [comma] | peek([rparen]).
    annotation(E) --> [colon], expression(E).
    star_annotation(E) --> [colon], star_expression(E).
    lambda_param(N, none) --> name(N).
    lambda_end --> [comma] | peek([colon]).

    if_stmt(if(C, B, Elifs, Else)) -->
        [if], named_expression(C), [colon], block(B), many(elif_block, Elifs), optional(else_block, Else).
    elif_block(C-B) --> [elif], named_expression(C), [colon], block(B).
    else_block(B) --> [else, colon], block(B).
    while_stmt(while(C, B, Else)) --> [while], named_expression(C), [colon], block(B), optional(else_block, Else).
    for_stmt(for(Async, T, E, B, Else)) -->
        async(Async), [for], star_targets(T), [in], star_expressions(E), [colon], block(B), optional(else_block, Else).

    // `with (a, b):` has two items, not one tuple.
    with_stmt(with(Async, Is, B)) --> async(Async), [with], bracketed_items(Is), [colon], block(B).
    with_stmt(with(Async, Is, B)) -->
        async(Async), [with], not((bracketed_items(_), [colon])), separated1(with_item, [comma], Is), [colon], block(B).
    bracketed_items(Is) --> [lparen], commas(with_item, Is), [rparen].
    with_item(E-some(T)) --> expression(E), [as], star_target(T).
    with_item(E-none) --> expression(E).

    try_stmt(try(B, [], none, some(F))) --> [try, colon], block(B), finally_block(F).
    try_stmt(try(B, Hs, Else, F)) -->
        [try, colon], block(B), some(except_block, Hs), optional(else_block, Else), optional(finally_block, F).
    try_stmt(try_star(B, Hs, Else, F)) -->
        [try, colon], block(B), some(except_star_block, Hs), optional(else_block, Else), optional(finally_block, F).
    except_block(handler(some(E), N, B)) --> [except], expression(E), optional(as_name, N), [colon], block(B).
    except_block(handler(none, none, B)) --> [except, colon], block(B).
    except_star_block(handler(some(E), N, B)) --> [except, star], expression(E), optional(as_name, N), [colon], block(B).
    finally_block(B) --> [finally, colon], block(B).

    // `match`, `case` and `_` are names everywhere else.
    match_stmt(match(E, Cs)) --> [name(match)], subject(E), [colon, newline, indent], some(case_block, Cs), [dedent].
    subject(expr(tuple(Es), S)) --> spanned(several(star_named_expression, Es), S).
    subject(E) --> named_expression(E).
    case_block(case(P, G, B)) --> [name(case)], patterns(P), optional(guard, G), [colon], block(B).
    guard(E) --> [if], named_expression(E).
    patterns(sequence(Ps)) --> several(maybe_star_pattern, Ps).
    patterns(P) --> pattern(P).
    pattern(as(P, N)) --> or_pattern(P), [as], capture_target(N).
    pattern(P) --> or_pattern(P).
    or_pattern(either([P|Ps])) --> closed_pattern(P), [bar], separated1(closed_pattern, [bar], Ps).
    or_pattern(P) --> closed_pattern(P).
    closed_pattern(value(E)) --> literal_value(E).
    closed_pattern(K) --> singleton(K).
    closed_pattern(capture(N)) --> capture_target(N).
    closed_pattern(wildcard) --> [name("_")].
    closed_pattern(value(E)) --> attr(E).
    closed_pattern(P) --> [lparen], pattern(P), [rparen].
    closed_pattern(sequence(Ps)) --> [lbracket], terminated(maybe_star_pattern, [comma], Ps), [rbracket].
    closed_pattern(sequence(Ps)) --> [lparen], several(maybe_star_pattern, Ps), [rparen].
    closed_pattern(sequence([])) --> [lparen, rparen].
    closed_pattern(P) --> mapping_pattern(P) | class_pattern(P).
    literal_value(E) --> signed_number(E) | complex_number(E) | strings(E).
    complex_number(expr(binary(add, A, B), S)) --> spanned((signed_number(A), [plus], number(B)), S).
    complex_number(expr(binary(sub, A, B), S)) --> spanned((signed_number(A), [minus], number(B)), S).
    signed_number(E) --> number(E).
    signed_number(expr(unary(neg, E), S)) --> spanned(([minus], number(E)), S).
    capture_target(N) --> name(N), { dif(N, "_") }.
    attr(expr(attribute(E, N), S)) --> spanned((name_or_attr(E), [dot], name(N)), S).
    name_or_attr(E) --> attr(E) | variable(E).
    maybe_star_pattern(rest(N)) --> [star], name(N).
    maybe_star_pattern(P) --> pattern(P).
    mapping_pattern(mapping([], none)) --> [lbrace, rbrace].
    mapping_pattern(mapping([], some(N))) --> [lbrace, double_star], capture_target(N), optional([comma]), [rbrace].
    mapping_pattern(mapping(Ps, some(N))) -->
        [lbrace], separated1(key_pattern, [comma], Ps), [comma, double_star], capture_target(N), optional([comma]), [rbrace].
    mapping_pattern(mapping(Ps, none)) --> [lbrace], commas(key_pattern, Ps), [rbrace].
    key_pattern(K-P) --> ( literal_value(K) | constant(K) | attr(K) ), [colon], pattern(P).
    class_pattern(instance(C, [], [])) --> name_or_attr(C), [lparen, rparen].
    class_pattern(instance(C, Ps, [])) --> name_or_attr(C), [lparen], commas(pattern, Ps), [rparen].
    class_pattern(instance(C, [], Ks)) --> name_or_attr(C), [lparen], commas(keyword_pattern, Ks), [rparen].
    class_pattern(instance(C, Ps, Ks)) -->
        name_or_attr(C), [lparen], separated1(pattern, [comma], Ps), [comma], commas(keyword_pattern, Ks), [rparen].
    keyword_pattern(N-P) --> name(N), [equals], pattern(P).

    // Expressions, from the loosest to the tightest.
    star_expressions(expr(tuple(Es), S)) --> spanned(several(star_expression, Es), S).
    star_expressions(E) --> star_expression(E).
    star_expression(expr(starred(E), S)) --> spanned(([star], bitwise_or(E)), S).
    star_expression(E) --> expression(E).
    star_named_expression(expr(starred(E), S)) --> spanned(([star], bitwise_or(E)), S).
    star_named_expression(E) --> named_expression(E).
    named_expression(expr(named(T, E), S)) --> spanned((variable(T), [walrus], expression(E)), S).
    named_expression(E) --> expression(E).
    yield_expr(expr(yield_from(E), S)) --> spanned(([yield, from], expression(E)), S).
    yield_expr(expr(yield(E), S)) --> spanned(([yield], optional(star_expressions, E)), S).

    expression(expr(conditional(C, A, B), S)) --> spanned((disjunction(A), [if], disjunction(C), [else], expression(B)), S).
    expression(E) --> disjunction(E).
    expression(expr(lambda(Ps, E), S)) -->
        spanned(([lambda], parameters(lambda_param, lambda_param, lambda_end, Ps), [colon], expression(E)), S).
    disjunction(expr(or([E|Es]), S)) --> spanned((conjunction(E), some(after(or, conjunction), Es)), S).
    disjunction(E) --> conjunction(E).
    conjunction(expr(and([E|Es]), S)) --> spanned((inversion(E), some(after(and, inversion), Es)), S).
    conjunction(E) --> inversion(E).
    inversion(expr(unary(not, E), S)) --> spanned(([not], inversion(E)), S).
    inversion(E) --> comparison(E).
    comparison(expr(compare(E, Cs), S)) --> spanned((bitwise_or(E), some(compared, Cs)), S).
    comparison(E) --> bitwise_or(E).
    compared(Op-E) --> compare_op(Op), bitwise_or(E).
    compare_op(eq) --> [eq]. compare_op(ne) --> [ne]. compare_op(lt) --> [lt]. compare_op(le) --> [le].
    compare_op(gt) --> [gt]. compare_op(ge) --> [ge]. compare_op(in) --> [in]. compare_op(not_in) --> [not, in].
    compare_op(is) --> [is]. compare_op(is_not) --> [is, not].
    bitwise_or(expr(binary(bit_or, A, B), S)) --> spanned((bitwise_or(A), [bar], bitwise_xor(B)), S).
    bitwise_or(E) --> bitwise_xor(E).
    bitwise_xor(expr(binary(bit_xor, A, B), S)) --> spanned((bitwise_xor(A), [caret], bitwise_and(B)), S).
    bitwise_xor(E) --> bitwise_and(E).
    bitwise_and(expr(binary(bit_and, A, B), S)) --> spanned((bitwise_and(A), [amp], shift_expr(B)), S).
    bitwise_and(E) --> shift_expr(E).
    shift_expr(expr(binary(shl, A, B), S)) --> spanned((shift_expr(A), [shl], sum(B)), S).
    shift_expr(expr(binary(shr, A, B), S)) --> spanned((shift_expr(A), [shr], sum(B)), S).
    shift_expr(E) --> sum(E).
    sum(expr(binary(add, A, B), S)) --> spanned((sum(A), [plus], term(B)), S).
    sum(expr(binary(sub, A, B), S)) --> spanned((sum(A), [minus], term(B)), S).
    sum(E) --> term(E).
    term(expr(binary(mul, A, B), S)) --> spanned((term(A), [star], factor(B)), S).
    term(expr(binary(div, A, B), S)) --> spanned((term(A), [slash], factor(B)), S).
    term(expr(binary(floor_div, A, B), S)) --> spanned((term(A), [double_slash], factor(B)), S).
    term(expr(binary(modulo, A, B), S)) --> spanned((term(A), [percent], factor(B)), S).
    term(expr(binary(mat_mul, A, B), S)) --> spanned((term(A), [at], factor(B)), S).
    term(E) --> factor(E).
    factor(expr(unary(pos, E), S)) --> spanned(([plus], factor(E)), S).
    factor(expr(unary(neg, E), S)) --> spanned(([minus], factor(E)), S).
    factor(expr(unary(invert, E), S)) --> spanned(([tilde], factor(E)), S).
    factor(E) --> power(E).
    power(expr(binary(pow, A, B), S)) --> spanned((await_primary(A), [double_star], factor(B)), S).
    power(E) --> await_primary(E).
    await_primary(expr(await(E), S)) --> spanned(([await], primary(E)), S).
    await_primary(E) --> primary(E).
    primary(expr(attribute(E, N), S)) --> spanned((primary(E), [dot], name(N)), S).
    primary(expr(call(F, [positional(G)]), S)) --> spanned((primary(F), genexp(G)), S).
    primary(expr(call(F, As), S)) --> spanned((primary(F), [lparen], arguments(As), [rparen]), S).
    primary(expr(subscript(E, I), S)) --> spanned((primary(E), [lbracket], slices(I), [rbracket]), S).
    primary(E) --> atom(E).

    slices(E) --> slice(E).
    slices(expr(tuple([E]), S)) --> spanned(starred_expression(E), S).
    slices(expr(tuple(Es), S)) --> spanned(several(slice_item, Es), S).
    slice_item(E) --> slice(E) | starred_expression(E).
    slice(expr(slice(A, B, C), S)) --> spanned((optional(expression, A), [colon], optional(expression, B), step(C)), S).
    slice(E) --> named_expression(E).
    step(E) --> [colon], optional(expression, E).
    step(none) --> [].

    atom(E) --> variable(E) | constant(E) | strings(E) | number(E) | tuple(E) | group(E) | genexp(E)
        | list(E) | listcomp(E) | dict(E) | set(E) | dictcomp(E) | setcomp(E).
    atom(expr(ellipsis, S)) --> spanned([ellipsis], S).
    variable(expr(name(N), S)) --> spanned(name(N), S).
    constant(expr(K, S)) --> spanned(singleton(K), S).
    singleton(true) --> [true]. singleton(false) --> [false]. singleton(none) --> [none].
    number(expr(number(N), S)) --> spanned([number(N)], S).
    strings(expr(strings(Ts), S)) --> spanned(some(string, Ts), S).
    string(T) --> [string(T)].
    group(E) --> [lparen], ( yield_expr(E) | named_expression(E) ), [rparen].
    tuple(expr(tuple([]), S)) --> spanned([lparen, rparen], S).
    tuple(expr(tuple(Es), S)) --> spanned(([lparen], several(star_named_expression, Es), [rparen]), S).
    list(expr(list(Es), S)) --> spanned(([lbracket], terminated(star_named_expression, [comma], Es), [rbracket]), S).
    set(expr(set(Es), S)) --> spanned(([lbrace], commas(star_named_expression, Es), [rbrace]), S).
    dict(expr(dict(Es), S)) --> spanned(([lbrace], terminated(dict_entry, [comma], Es), [rbrace]), S).
    dict_entry(unpack(E)) --> [double_star], bitwise_or(E).
    dict_entry(pair(K, V)) --> kvpair(K, V).
    kvpair(K, V) --> expression(K), [colon], expression(V).
    genexp(expr(generator(E, Cs), S)) --> spanned(([lparen], named_expression(E), some(for_if_clause, Cs), [rparen]), S).
    listcomp(expr(list_comp(E, Cs), S)) --> spanned(([lbracket], named_expression(E), some(for_if_clause, Cs), [rbracket]), S).
    setcomp(expr(set_comp(E, Cs), S)) --> spanned(([lbrace], named_expression(E), some(for_if_clause, Cs), [rbrace]), S).
    dictcomp(expr(dict_comp(K, V, Cs), S)) --> spanned(([lbrace], kvpair(K, V), some(for_if_clause, Cs), [rbrace]), S).
    for_if_clause(clause(Async, T, E, Ifs)) -->
        async(Async), [for], star_targets(T), [in], disjunction(E), many(after(if, disjunction), Ifs).

    // Positional arguments, then from the first keyword on also `*x`, then from the first `**x` on only keywords.
    arguments([]) --> [].
    arguments(As) --> args(As), optional([comma]).
    args([A]) --> positional(A).
    args([A|As]) --> positional(A), [comma], args(As).
    args([A|As]) --> keyword(A), keywords_or_starred(As).
    args(As) --> double_starred_on(As).
    keywords_or_starred([]) --> [].
    keywords_or_starred([A|As]) --> [comma], keyword(A), keywords_or_starred(As).
    keywords_or_starred([positional(E)|As]) --> [comma], starred_expression(E), keywords_or_starred(As).
    keywords_or_starred(As) --> [comma], double_starred_on(As).
    double_starred_on([A|As]) --> double_starred(A), many(after(comma, keyword_or_double_starred), As).
    keyword_or_double_starred(A) --> keyword(A) | double_starred(A).
    positional(positional(E)) --> starred_expression(E) | named_expression(E).
    keyword(keyword(N, E)) --> name(N), [equals], expression(E).
    double_starred(unpack(E)) --> [double_star], expression(E).
    starred_expression(expr(starred(E), S)) --> spanned(([star], expression(E)), S).

    // Targets.
    star_targets(T) --> star_target(T).
    star_targets(expr(tuple(Ts), S)) --> spanned(several(star_target, Ts), S).
    star_target(expr(starred(T), S)) --> spanned(([star], target(T)), S).
    star_target(T) --> target(T).
    target(T) --> member_target(T) | star_atom(T).
    star_atom(T) --> variable(T).
    star_atom(T) --> [lparen], target(T), [rparen].
    star_atom(expr(tuple([]), S)) --> spanned([lparen, rparen], S).
    star_atom(expr(tuple(Ts), S)) --> spanned(([lparen], several(star_target, Ts), [rparen]), S).
    star_atom(expr(list(Ts), S)) --> spanned(([lbracket], terminated(star_target, [comma], Ts), [rbracket]), S).
    single_target(T) --> member_target(T) | variable(T) | [lparen], single_target(T), [rparen].
    member_target(expr(attribute(E, N), S)) --> spanned((t_primary(E), [dot], name(N)), S).
    member_target(expr(subscript(E, I), S)) --> spanned((t_primary(E), [lbracket], slices(I), [rbracket]), S).
    t_primary(expr(attribute(E, N), S)) --> spanned((t_primary(E), [dot], name(N)), S).
    t_primary(expr(subscript(E, I), S)) --> spanned((t_primary(E), [lbracket], slices(I), [rbracket]), S).
    t_primary(expr(call(F, [positional(G)]), S)) --> spanned((t_primary(F), genexp(G)), S).
    t_primary(expr(call(F, As), S)) --> spanned((t_primary(F), [lparen], arguments(As), [rparen]), S).
    t_primary(E) --> atom(E).
    del_target(T) --> member_target(T) | variable(T) | [lparen], del_target(T), [rparen].
    del_target(expr(tuple([]), S)) --> spanned([lparen, rparen], S).
    del_target(expr(tuple(Ts), S)) --> spanned(([lparen], several(del_target, Ts), [rparen]), S).
    del_target(expr(list(Ts), S)) --> spanned(([lbracket], terminated(del_target, [comma], Ts), [rbracket]), S).
}
