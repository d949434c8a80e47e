//! ABNF, included in the macro and loaded by itself.

#![deny(warnings)]

use super::common::answers;

dcg::dcg! {
    #![ignore_case]
    grammar script for str;
    include "tests/language/files/settings.abnf";
    pub setting_list/0, command(&str, &str);
    skip " +";
    token name = "[a-z]+" except keywords;
    token amount = "[0-9]+";

    command(Name, Text) --> "set", name(Name), matched(setting_list, Text), many(alpha).
    // The file's rules use neither of these.
    alpha --> "!".
    many(Item) --> call(Item) | [].
}

#[test]
fn a_rule_means_the_same_in_any_grammar() {
    assert_eq!(
        script::parse::command("SET if  Width=12;if1;b !").unwrap(),
        ("if", "Width=12;if1;b")
    );
    for wrong in ["a; b", "a =1", "!", "IF1", "\u{feff}a"] {
        assert_eq!(answers(script::setting_list(wrong)), "", "{wrong}");
    }
    assert!(script::parse::command("\u{feff}set x a").is_ok());
}

#[test]
fn trees_have_the_nonterminals_and_errors_the_names_as_written() {
    let tree = script::setting_list("ab=1").unique().unwrap().tree();
    assert_eq!(tree.root().find("key").unwrap().range(), 0..2);
    assert_eq!(tree.root().find("alpha").unwrap().range(), 0..1);
    let error = script::setting_list("1").unique().unwrap_err();
    assert!(
        error.to_string().contains("expected Setting-List"),
        "{error}"
    );
}

#[cfg(feature = "load")]
mod loaded;
