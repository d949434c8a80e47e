//! What grammars expand to, as `prettyplease` formats it. `DCG_SNAPSHOT=overwrite` renews the snapshot.

use proc_macro2::{TokenStream, TokenTree};
use std::{env, fs, path::PathBuf};

fn path(relative: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn tokens(relative: &str) -> TokenStream {
    fs::read_to_string(path(relative)).unwrap().parse().unwrap()
}

fn expansion(grammar: TokenStream) -> String {
    let module = super::expand(quote::quote!(dcg #grammar));
    prettyplease::unparse(&syn::parse2(module).unwrap())
}

#[test]
fn a_left_recursive_grammar_expands_to_its_snapshot() {
    let (text, snapshot) = (
        expansion(tokens("snapshots/sums.dcg")),
        path("snapshots/sums.expanded"),
    );
    if env::var_os("DCG_SNAPSHOT").is_some_and(|mode| mode == "overwrite") {
        fs::write(&snapshot, &text).unwrap();
    }
    assert_eq!(
        text,
        fs::read_to_string(snapshot).unwrap().replace('\r', "")
    );
}

#[test]
fn the_papers_program_has_the_papers_functions() {
    let example = tokens("../examples/paper/parser.rs");
    let Some(TokenTree::Group(grammar)) = example.into_iter().last() else {
        panic!("the example ends with its `dcg!`");
    };
    let text = expansion(grammar.stream());
    for function in ["g", "t", "d", "d_tc"] {
        assert!(text.contains(&format!("fn {function}(")), "{function}");
    }
    assert!(text.lines().count() <= 3000, "{}", text.lines().count());
}
