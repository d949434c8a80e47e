//! The derivation of a parse, and terms and trees through serde.

use dcg::{Node, Tree, dcg};

dcg! {
    grammar lists for str;
    pub list/1;
    skip r" +";
    token name = r"[a-z]+";

    list(Names) --> sign, "(", items(Names), ")", sign.
    items([]) --> [].
    items([Name | Names]) --> name(Name), items(Names).
    sign --> "-".
    sign --> [].
}

fn tree(text: &str) -> Tree {
    lists::list(text).unique().unwrap().tree()
}

#[test]
fn a_tree_prints_in_brackets_with_its_empty_rules() {
    assert_eq!(
        tree("-(a b)").to_string(),
        r#"(list (sign -) "(" (items a (items b (items))) ")" (sign))"#
    );
}

#[test]
fn nodes_have_their_rule_and_lie_within_their_parent() {
    let tree = tree("  ( ab ) ");
    let facts = |node: Node<'_>| {
        let label = node.name().or(node.text()).unwrap().to_owned();
        format!("{label} {:?} {:?}", node.rule(), node.range())
    };
    assert_eq!(facts(tree.root()), "list Some(1) 2..8");
    assert_eq!(
        tree.root().children().map(facts).collect::<Vec<_>>(),
        [
            "sign Some(5) 2..2",
            "( None 2..3",
            "items Some(3) 4..6",
            ") None 7..8",
            "sign Some(5) 8..8"
        ]
    );
    assert_eq!(tree.root().descendants().len(), 8);
}

#[test]
fn trees_are_equal_where_rules_text_and_ranges_are() {
    assert_eq!(tree("(a)"), tree("(a) "));
    assert_ne!(tree("(a)"), tree("(b)"));
    assert_ne!(tree("(a)"), tree("( a)"));
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let work = || {
        let deep = tree(&format!("({})", "a ".repeat(50_000)));
        assert!(deep == deep.clone());
        assert_eq!(deep.to_string().matches("(items").count(), 50_001);
        #[cfg(feature = "serde")]
        assert!(serde_json::to_string(&deep).unwrap().len() > 50_000);
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}

#[cfg(feature = "serde")]
mod serialized {
    use serde_json::{json, to_value};

    dcg::dcg! {
        grammar terms for words;
        pub sample/1, nest/1, open/1;

        sample(f(X, [1, 2.5, W], [a | Y], Y, X, [])) --> [W].
        open(_) --> [].
        nest(z) --> [].
        nest(s(N)) --> [s], nest(N).
    }

    #[test]
    fn a_term_is_nested() {
        let parse = terms::sample("<b>").unique().unwrap();
        let (x, y) = (json!({"variable": 0}), json!({"variable": 1}));
        let term = json!({
            "functor": "f",
            "args": [x, [1, 2.5, "<b>"], {"elements": ["a"], "tail": y}, y, x, []],
        });
        assert_eq!(to_value(parse.arg(0)).unwrap(), term);
        assert_eq!(
            to_value(&parse).unwrap(),
            json!({"functor": "sample", "args": [term]})
        );
    }

    #[test]
    fn a_float_that_json_lacks_is_null() {
        for float in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN] {
            let parse = terms::open("").bind(0, float).unique().unwrap();
            assert_eq!(serde_json::to_string(&parse.arg(0)).unwrap(), "null");
        }
    }

    #[test]
    fn a_term_past_the_depth_limit_is_an_error() {
        let text = "s ".repeat(50_000);
        let parse = terms::nest(&*text).unique().unwrap();
        let error = serde_json::to_string(&parse.arg(0)).unwrap_err();
        assert!(error.to_string().contains("depth limit"), "{error}");
    }

    #[test]
    fn a_tree_is_a_flat_list() {
        let rows = to_value(super::tree("-()")).unwrap();
        assert_eq!(rows[0]["children"], json!([1, 3, 4, 5, 6]));
        assert_eq!(
            rows[1],
            json!({"name": "sign", "rule": 4, "start": 0, "end": 1, "children": [2]})
        );
        assert_eq!(rows[2], json!({"text": "-", "start": 0, "end": 1}));
    }
}

dcg! {
    grammar commented for str;
    pub file/0;
    skip r"\s+";
    #[label("line comment")]
    skip r"//.*";
    skip block;
    token number = "[0-9]+";

    block --> "/*", many((not("*/"), [_])), "*/".
    file --> many(size), optional(ignore_case("end")).
    #[no_skip]
    size --> number, "px" | "(", list, " )".
    #[skip(",")]
    list --> some(number).
}

/// Each leaf after its trivia, and then what trails. A piece is in angle brackets, after any name.
fn pieces(tree: &Tree) -> String {
    let show = |piece: dcg::Piece<'_>| format!("{}<{}>", piece.name().unwrap_or(""), piece.text());
    let mut text = String::new();
    for node in tree.root().descendants() {
        text.extend(node.trivia().map(show));
        text.extend(node.text().map(|leaf| {
            if node.is_missing() {
                format!("[{leaf}]")
            } else {
                leaf.into()
            }
        }));
    }
    text + &tree.trailing().map(show).collect::<String>()
}

#[test]
fn trivia_is_one_piece_for_each_match_of_a_skip() {
    let tree = commented::file("\u{feff} 1px/* a */ // b\n(2,,3 ) END ")
        .unique()
        .unwrap()
        .tree();
    assert_eq!(
        pieces(&tree),
        "<\u{feff}>< >1pxblock</* a */>< >line comment<// b><\n>(2<,><,>3 )< >END< >"
    );
    let tokens = tree.root().descendants().filter_map(Node::token);
    assert_eq!(tokens.collect::<Vec<_>>(), ["number"; 3]);
    let list = tree.root().find("list").unwrap();
    assert_eq!(
        (list.range(), list.find("list"), list.find("size")),
        (21..25, Some(list), None)
    );
    assert_eq!(
        pieces(&commented::file(" // all").unique().unwrap().tree()),
        "< >line comment<// all>"
    );
}

#[test]
fn a_repaired_tree_has_missing_leaves_and_what_was_dropped() {
    let recovery = commented::file("1px ? 2px 3px 4px 5").recover().unwrap();
    assert_eq!(
        pieces(&recovery.parse().unwrap().tree()),
        "1px< >error<?>< >2px< >3px< >4px< >5[px]"
    );
}

#[test]
fn the_tree_of_a_prefix_ends_with_its_last_leaf() {
    let tree = commented::file(" 1px // next\n?")
        .prefix()
        .first()
        .unwrap()
        .tree();
    assert_eq!(pieces(&tree), "< >1px");
}

dcg::dcg! {
    grammar peeking for words;
    pub n/1;

    n(1) --> [x].
    n(D) --> n(A), { A < B }, { D is 3 - B }, n(B), n(_), once(n(_)).
    n(2) --> n(_), n(_), n(_), peek(n(_)).
}

#[test]
fn a_tree_goes_through_a_call_that_a_lookahead_has_made_before() {
    let [backtracked, charted] = [dcg::Engine::Backtrack, dcg::Engine::Memo].map(|engine| {
        let parses = peeking::n("x x x x x x x x").engine(engine).all();
        let mut trees: Vec<_> = parses
            .map(|parse| parse.unwrap().tree().to_string())
            .collect();
        trees.sort();
        trees
    });
    assert!(!charted.is_empty());
    assert_eq!(backtracked, charted);
}
