//! Terms print as Prolog's `writeq` prints them. Each expected text is SWI-Prolog 9's.

use dcg::{Builder, Built, Error, IntoTerm, dcg};

dcg! {
    grammar echo for words;
    pub any/1;

    any(_) --> [].
}

#[track_caller]
fn assert_prints(value: impl IntoTerm, expected: &str) {
    let parse = echo::any("").bind(0, value).unique().unwrap();
    assert_eq!(parse.arg(0).to_string(), expected);
}

/// A term in prefix notation, such as `-/2 a 1`, so that no reader of operators is involved.
struct Prefix(&'static str);

impl IntoTerm for Prefix {
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        let mut stack = Vec::new();
        for word in self.0.rsplit(' ') {
            let (name, arity) = word.rsplit_once('/').unwrap_or((word, "0"));
            let mut arguments = stack.split_off(stack.len() - arity.parse::<usize>().unwrap());
            arguments.reverse();
            stack.push(match name.parse::<i64>() {
                Ok(number) => builder.temporary(&number)?,
                Err(_) if name == "list" => builder.list(&arguments, None)?,
                Err(_) => builder.compound(name, &arguments)?,
            });
        }
        Ok(stack[0])
    }
}

#[test]
fn operators() {
    for (term, expected) in [
        ("-/2 -/2 1 2 3", "1-2-3"),
        ("-/2 1 -/2 2 3", "1-(2-3)"),
        ("^/2 a ^/2 b c", "a^b^c"),
        ("^/2 ^/2 a b c", "(a^b)^c"),
        ("*/2 +/2 a b c", "(a+b)*c"),
        ("=/2 =/2 a b c", "(a=b)=c"),
        (":-/2 a ;/2 ,/2 b c ->/2 d e", "a:-b,c;d->e"),
        ("f/2 ,/2 a b :-/2 a b", "f((a,b),(a:-b))"),
        ("mod/2 a b", "a mod b"),
        ("mod/2 +/2 a b +/2 c d", "(a+b)mod(c+d)"),
        ("is/2 f/1 a list/1 b", "f(a)is[b]"),
        ("|/2 a b", "a|b"),
        ("{}/1 ,/2 a b", "{a,b}"),
        ("{}/2 a b", "{}(a,b)"),
        ("-/3 a b c", "-(a,b,c)"),
    ] {
        assert_prints(Prefix(term), expected);
    }
}

#[test]
fn signs_and_prefix_operators() {
    for (term, expected) in [
        ("-/1 a", "-a"),
        ("-/1 1", "- 1"),
        ("-/1 -1", "- -1"),
        ("-/1 -/1 a", "- -a"),
        ("-/2 1 -1", "1- -1"),
        ("-/1 +/2 a b", "- (a+b)"),
        ("-/1 ^/2 2 2", "- 2^2"),
        ("^/2 -/1 a 2", "(-a)^2"),
        ("-/1 list/1 1", "-[1]"),
        ("-/1 {}/1 a", "- {a}"),
        ("\\+/1 ,/2 a b", "\\+ (a,b)"),
        ("=/2 a \\/1 b", "a= \\b"),
    ] {
        assert_prints(Prefix(term), expected);
    }
}

#[test]
fn operators_as_atoms() {
    for (term, expected) in [
        ("-/2 - -", "(-)-(-)"),
        ("-/1 -", "- (-)"),
        ("=/2 a mod", "a=(mod)"),
        ("f/3 :- ; ,", "f(:-,;,',')"),
        ("list/1 -", "[-]"),
    ] {
        assert_prints(Prefix(term), expected);
    }
}

#[test]
fn atoms_are_quoted_only_where_needed() {
    for bare in ["a_B1", "é", "中文", "..", "=>", "!", ";", "{}"] {
        assert_prints(bare, bare);
    }
    for quoted in [
        "", "Dog", "Éa", "_x", "1a", "a b", "a-b", ".", "/*", ",", "|", "[]",
    ] {
        assert_prints(quoted, &format!("'{quoted}'"));
    }
    assert_prints("a'b\n\t\\\u{1}\u{7f}\u{a0}", r"'a\'b\n\t\\\x1\\x7F\\xA0\'");
}

#[test]
fn floats_have_digits_on_both_sides_of_the_point() {
    let floats = [1.0, -0.0, 1e14, 1e15, 1e-4, 1e-5, 1.5e-7, f64::NEG_INFINITY];
    let expected = "[1.0,-0.0,100000000000000.0,1.0e+15,0.0001,1.0e-5,1.5e-7,-1.0Inf]";
    assert_prints(floats, expected);
}
