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
