//! The expansion of `examples/paper`, as its functions and the rules that each was made from.
//! `DCG_SNAPSHOT=overwrite` renews the expected text.

use proc_macro2::{TokenStream, TokenTree};
use std::{env, fs, path::Path};

/// Each function, after its doc lines. Those that only resume another are left out.
fn outline(tokens: TokenStream, text: &mut String) {
    let trees: Vec<_> = tokens.into_iter().collect();
    match &trees[..] {
        [TokenTree::Ident(doc), _, line] if doc == "doc" => {
            let line = syn::parse2::<syn::LitStr>(line.clone().into()).unwrap();
            *text += &format!("/// {}\n", line.value().trim());
        }
        _ => {
            for (index, tree) in trees.iter().enumerate() {
                match (tree, trees.get(index + 1).map(TokenTree::to_string)) {
                    (TokenTree::Group(group), _) => outline(group.stream(), text),
                    (TokenTree::Ident(word), Some(name))
                        if word == "fn" && !name.starts_with("resume") =>
                    {
                        *text += &format!("fn {name}\n");
                    }
                    _ => {}
                }
            }
        }
    }
}

#[test]
fn the_attribute_generates_the_papers_program() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let example = fs::read_to_string(folder.join("../examples/paper/parser.rs")).unwrap();
    let Some(TokenTree::Group(grammar)) =
        example.parse::<TokenStream>().unwrap().into_iter().last()
    else {
        panic!("the example ends with its `dcg!`");
    };
    let (grammar, mut text) = (grammar.stream(), String::new());
    outline(super::expand(quote::quote!(dcg #grammar)), &mut text);
    let path = folder.join("snapshots/paper.txt");
    if env::var_os("DCG_SNAPSHOT").is_some_and(|mode| mode == "overwrite") {
        fs::write(&path, &text).unwrap();
    }
    assert_eq!(text, fs::read_to_string(&path).unwrap().replace('\r', ""));
}
