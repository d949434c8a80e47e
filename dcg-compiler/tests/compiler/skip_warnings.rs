//! The warnings about text that `skip` takes from the grammar.

use dcg_compiler::{Options, compile_macro_text};

/// The messages for a grammar whose entry is `s/0`, joined by ` | `.
fn said(text: &str) -> String {
    let text = format!("grammar g for str; pub s/0; {text}");
    let compilation = compile_macro_text("g", &text, &Options::default());
    let messages = compilation
        .diagnostics
        .into_iter()
        .map(|diagnostic| diagnostic.message);
    messages.collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn warns(text: &str, name: &str, message: &str) {
    assert_eq!(said(text), message);
    assert_eq!(said(&format!("#![allow({name})] {text}")), "");
}

#[test]
fn a_terminal_that_skip_always_takes() {
    for (text, terminal, taken) in [
        (r#"skip "\\s+"; s --> "a", "\n"."#, r#"`"\n"`"#, r#""\n""#),
        (r#"skip " +"; s --> [' ']."#, r#"`" "`"#, r#"" ""#),
        (
            r#"skip "[ \t]"; s --> [' ' | '\t']."#,
            r"`['\t' | ' ']`",
            r#"" ""#,
        ),
        (
            r#"skip "//.*"; token doc = "///.*"; s --> doc."#,
            "the token `doc`",
            r#""//""#,
        ),
        (
            r#"skip "(?i)rem.*"; s --> ignore_case("remove")."#,
            r#"`ignore_case("remove")`"#,
            r#""rem""#,
        ),
        (
            r#"skip " +"; s --> "a", t. #[no_skip] t --> " "."#,
            r#"`" "`"#,
            r#"" ""#,
        ),
        (
            r#"skip " +"; s --> "a", not(" "), "b"."#,
            r#"`" "`"#,
            r#"" ""#,
        ),
        (
            r#"skip c; c --> "--", not("!"), many([^'\n']). s --> "-->" | "--!" | "-"."#,
            r#"`"-->"`"#,
            "a `c`",
        ),
    ] {
        let message =
            format!("{terminal} never matches after a gap, since `skip` takes {taken} first");
        warns(text, "skipped_terminals", &message);
    }
}

#[test]
fn a_terminal_that_can_start_with_what_skip_takes() {
    for (text, terminal, taken) in [
        (
            r#"skip " +"; token t = "[^']+"; s --> "'", t, "'"."#,
            "the token `t`",
            r#"" ""#,
        ),
        (
            r#"skip " +"; s --> "'", many([' '..='z']), "'"."#,
            "`[' '..='z']`",
            r#"" ""#,
        ),
        (
            r#"skip " +"; s --> "'", many([_], _), "'"."#,
            "`[_]`",
            r#"" ""#,
        ),
        (
            r#"skip c; c --> "(*", many(c), "*)". token t = "[(*)]+"; s --> t."#,
            "the token `t`",
            "a `c`",
        ),
    ] {
        let message = format!("{terminal} can start with {taken}, which `skip` takes first");
        warns(text, "skipped_prefixes", &message);
    }
}

#[test]
fn a_pattern_that_runs_past_another() {
    for (skips, past) in [
        (
            r#"skip r"--\[\[.*?\]\]"; skip "--.*";"#,
            r#""--[[]]", a whole match of another"#,
        ),
        (
            r#"skip r"--\[\[.*?\]\]|--.*";"#,
            r#""--[[]]", a whole match of another"#,
        ),
        (
            r#"skip "%[a-z]+"; skip "%.*";"#,
            r#""%a", a whole match of another"#,
        ),
        (
            r#"skip c; skip "%.*"; c --> "%{", many(c), "}"."#,
            "a whole `c`",
        ),
    ] {
        let message = format!("this skip pattern can run on past {past}");
        warns(
            &format!(r#"{skips} s --> "a"."#),
            "overlapping_skips",
            &message,
        );
    }
}

#[test]
fn what_loses_nothing_gets_no_warning() {
    for text in [
        r#"skip "\\s+"; skip "//.*"; skip r"/\*(?s:.*?)\*/"; s --> "/", "*"."#,
        r#"skip " +"; skip "\\s+"; skip " *%.*"; skip "%%.*"; s --> "a", not([_])."#,
        r#"skip r"--\[(?s:.*?)\]"; skip r"--([^\[\n].*)?"; s --> "-"."#,
        r#"skip " +"; token t = "[^'{]+"; #[no_skip] s --> "'", many((t | u)), "'". #[skip] u --> "{", s, "}"."#,
        r#"skip " +"; #[no_skip] s --> "a", many("b"), t. t --> " "."#,
        r#"skip c; c --> " " | "(*", many([^'*']), "*)". s --> "(", "*"."#,
    ] {
        assert_eq!(said(text), "", "{text}");
    }
}
