//! What each form of ABNF matches, and what is said about a mistake.

use super::answers;
use dcg::load::{Error, Grammar, InputKind, Loader};
use dcg::{Engine, Node};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, path::Path};

/// Writes the files into a new folder, and loads the first.
fn load_files(loader: &Loader, files: &[(&str, &str)]) -> Result<Grammar, Error> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let number = COUNT.fetch_add(1, Ordering::Relaxed);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("abnf/{number}"));
    fs::create_dir_all(&folder).unwrap();
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
    loader.file(folder.join(files[0].0))
}

fn load(text: &str) -> Result<Grammar, Error> {
    load_files(&Loader::new(), &[("g.abnf", text)])
}

/// The number of parses, which all engines must agree on.
#[track_caller]
fn count(grammar: &Grammar, input: &str) -> usize {
    answers(grammar.start().text(input).unwrap())
        .split_terminator(" | ")
        .count()
}

#[track_caller]
fn check(text: &str, sentences: &[&str], others: &[&str]) {
    let grammar = load(text).unwrap();
    assert_eq!(grammar.warnings(), [""; 0]);
    for input in sentences {
        assert_eq!(count(&grammar, input), 1, "{text}: {input:?}");
    }
    for input in others {
        assert_eq!(count(&grammar, input), 0, "{text}: {input:?}");
    }
}

#[test]
fn values_and_strings() {
    check(
        "a = %b1000001 %d66.67 %X44-45",
        &["ABCD", "ABCE"],
        &["aBCD", "ABCF"],
    );
    check(
        r#"a = "ok" / %i"s-1" / %s"No" / "k" / """#,
        &["oK", "S-1", "No", "K", ""],
        &["no", "o\u{212a}", "\u{17f}-1", "\u{212a}"],
    );
    check(
        "a = %xE9 / %x1F600.41 / %xD7FF-DFFF / %x10FFFF-FFFFFFFF",
        &["é", "😀A", "\u{d7ff}", "\u{10ffff}"],
        &["É", "\u{e000}"],
    );
    check(
        "a = %xFEFF \"x\" / \"y\"",
        &["\u{feff}x", "y"],
        &["x", "\u{feff}y"],
    );
}

#[test]
fn octets() {
    let loader = Loader::new().input(InputKind::Bytes);
    let grammar = load_files(
        &loader,
        &[("g.abnf", r#"a = %xFF.00 OCTET %xE9-10FFFF "ab""#)],
    )
    .unwrap();
    let parses = |input: &[u8]| answers(grammar.start().bytes(input).unwrap());
    assert_eq!(parses(b"\xff\0\x80\xe9aB"), "a");
    assert_eq!(parses(b"\xff\0\x80\xc3\xa9aB"), "");
    let error = load_files(
        &Loader::new().input(InputKind::Words),
        &[("g.abnf", "a = SP")],
    )
    .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("ABNF needs a grammar for `str` or `bytes`")
    );
}

#[test]
fn repetitions() {
    check(
        r#"a = 2"x" 1*2"y" *1"z" 2* DIGIT 0<none> 0*0b"#,
        &["xxy12", "xxyyz123"],
        &["xy12", "xxyyy12", "xxyzz12", "xxy1"],
    );
    let [short, least, most, long] = [16, 17, 40, 41].map(|length| "0".repeat(length));
    check("a = 17*40BIT", &[&least, &most], &[&short, &long]);
    check("a = *4294967295BIT", &["", "01"], &["2"]);
}

#[test]
fn only_the_least_count_of_turns_can_be_empty() {
    let text = "b = [\"x\"] c\nc = *\"y\"";
    for (rule, input, parses) in [
        ("*b", "", 1),
        ("[b]", "", 1),
        ("*b", "xy", 2),
        ("2b", "x", 2),
        ("2*3b", "x", 3),
        ("*(1*b)", "x", 2),
        ("20c", "y", 20),
    ] {
        let grammar = load(&format!("a = {rule}\n{text}")).unwrap();
        assert_eq!(count(&grammar, input), parses, "{rule} on {input:?}");
    }
    let grammar = load(&format!("a = *b\n{text}")).unwrap();
    let tree = grammar.start().text("yyx").unwrap().first().unwrap().tree();
    fn parts(node: Node<'_>) -> Vec<(String, usize)> {
        node.children()
            .filter_map(|child| Some((child.name()?.to_owned(), child.range().len())))
            .collect()
    }
    assert_eq!(
        parts(tree.root()),
        [("b".to_owned(), 2), ("b".to_owned(), 1)]
    );
}

#[test]
fn rules_and_their_names() {
    check(
        "a = B\nb = \"x\"\nA =/ \"y\"\nb = \"x\"",
        &["x", "y"],
        &[""],
    );
    check(
        "a = HEXDIG digit\nDigit = \"z\"",
        &["1z", "fz"],
        &["zz", "11"],
    );
    check(
        "a = 1*WSP / LWSP \".\"\nWSP =/ \"_\"",
        &[" _\t", " \r\n ."],
        &["_."],
    );
    check("a = DIGIT\nDIGIT = <as in the core rules>", &["1"], &["x"]);
    check("a = a \"+\" many / many\nmany = \"x\"", &["x+x+x"], &["x+"]);
    for name in ["JSON-text", "json_text"] {
        let grammar = load_files(
            &Loader::new().entry(name, 0),
            &[("g.abnf", "a = SP\nJSON-text = BIT")],
        )
        .unwrap();
        assert_eq!(
            (grammar.start().name(), count(&grammar, "1")),
            ("json_text", 1)
        );
        assert!(grammar.entry("JSON-text", 0).is_ok() && grammar.entry("JSON-text", 1).is_err());
    }
}

#[test]
fn text_as_an_rfc_prints_it() {
    let lines = [
        "<CODE BEGINS>",
        "      pair = left  ; the first [Page 1]",
        "",
        "Author & Other          Standards Track           [Page 7]",
        "\u{c}",
        "RFC 9999                  Some Pairs              June 2031",
        "",
        "             right",
        "   left",
        "     = \"a\" /",
        "  \"b\" 0<prose that is",
        "         wrapped>",
        "\u{c}Internet-Draft            Some Pairs              June 2031",
        "\tright=\";\"left",
        "<CODE ENDS>",
    ];
    check(&lines.join("\r\n"), &["a;b"], &["a"]);
}

#[test]
fn prose_and_undefined_names_match_nothing() {
    let grammar = load("a = \"x\" / b / c / %xD800\nb = <words>\nunused = d <more>").unwrap();
    let places = ["g.abnf:1:15", "g.abnf:1:19", "g.abnf:2:5"];
    assert_eq!(grammar.warnings().len(), places.len());
    for (warning, place) in grammar.warnings().iter().zip(places) {
        assert!(
            warning.contains("matches nothing") && warning.contains(place),
            "{warning}"
        );
    }
    assert_eq!((count(&grammar, "x"), count(&grammar, "")), (1, 0));

    let grammar = load("a = \"x\" <words>").unwrap();
    assert_eq!(grammar.warnings().len(), 1);
    for engine in [Engine::Auto, Engine::Backtrack, Engine::Memo] {
        let query = grammar.start().text("x").unwrap().engine(engine);
        assert!(query.clone().first().unwrap_err().is_no_parse());
        assert!(query.clone().prefix().first().unwrap_err().is_no_parse());
        assert!(query.clone().continuations().is_err());
        assert!(!query.recover().unwrap().errors().is_empty());
    }
    assert_eq!(grammar.start().generate(3).all().count(), 0);
}

#[test]
fn each_file_keeps_its_own_names() {
    let with = |rules: &str| {
        let main =
            format!(r#"grammar g for str; include "a.abnf"; include "b.abnf"; pub s/0; {rules}"#);
        let files = [
            ("main.dcg", &*main),
            (
                "a.abnf",
                "field = Host \"@\" link\nHost = \"a\"\nlink = <see b>\nscheme =/ \"t\"\nCHAR = \"c\"",
            ),
            (
                "b.abnf",
                "link = scheme host CHAR\nhost = \"b\"\nscheme = \"s\"",
            ),
        ];
        load_files(&Loader::new(), &files).unwrap()
    };
    let grammar = with("s --> field.");
    assert_eq!(grammar.warnings(), [""; 0]);
    assert_eq!(
        ["a@sb!", "a@tb!", "a@sa!", "b@sb!"].map(|input| count(&grammar, input)),
        [1, 1, 0, 0]
    );
    let tree = grammar
        .start()
        .text("a@sb!")
        .unwrap()
        .unique()
        .unwrap()
        .tree();
    assert_eq!(
        tree.root()
            .find("link")
            .unwrap()
            .find("host")
            .unwrap()
            .range(),
        3..4
    );

    let grammar = with("s --> host.");
    assert!(grammar.warnings()[0].contains("two files define `host`"));
    assert_eq!((count(&grammar, "a"), count(&grammar, "b")), (1, 0));
    let grammar = with("s --> field. link --> \"own\".");
    assert_eq!((count(&grammar, "a@own"), count(&grammar, "a@sb!")), (1, 0));
}

#[test]
fn a_mistake_is_one_error_at_its_place() {
    let deep = format!("b = {}SP{}", "(".repeat(41), ")".repeat(41));
    for (text, place, message) in [
        ("b = \"x", "2:5", "not closed"),
        ("b = \"é\"", "2:5", "only printable ASCII"),
        ("b = %x4G", "2:5", "not a value"),
        ("b = %b12", "2:5", "not a value"),
        ("b = %x41.42-43", "2:5", "not a value"),
        ("b = %x5A-41", "2:5", "ends before it starts"),
        ("b = 3*2SP", "2:5", "least count is above"),
        ("b = 99999999999SP", "2:5", "32 bits"),
        ("b = SP | HTAB", "2:8", "joined by `/`"),
        ("b = 1#SP", "2:6", "written out"),
        ("b = SP /", "2:8", "after this"),
        ("b =", "2:3", "after this"),
        ("b = ( SP", "2:5", "no closing `)`"),
        ("b = ( SP ]", "2:10", "expected `)`, found `]`"),
        ("b = SP c = SP", "2:10", "a line of its own"),
        ("b = <open\nc = <closed>", "2:5", "no closing `>`"),
        ("b = SP\nThis is a sentence", "3:1", "expected a rule"),
        ("b = SP\nB = HTAB", "3:1", "defined twice"),
        ("b = a / SP", "1:1", "not offline-parsable"),
        ("b = 4000000000[SP]", "2:1", "too large"),
        ("b = *(2000[SP])", "2:1", "too large"),
        (&deep, "2:45", "more than 40 deep"),
    ] {
        let error = load(&format!("a = b\n{text}")).unwrap_err();
        let fits =
            |said: &str| said.contains(message) && said.contains(&format!("g.abnf:{place}\n"));
        assert!(
            matches!(error.messages(), [only] if fits(only)),
            "{text}: {error}"
        );
    }
    assert!(
        load("; nothing")
            .unwrap_err()
            .to_string()
            .contains("there is no rule")
    );
    assert!(
        load("a := SP")
            .unwrap_err()
            .to_string()
            .contains("`name = elements`")
    );
    check(
        &format!("a = {}SP{}", "*(BIT / CR ".repeat(40), ")".repeat(40)),
        &[""],
        &["x"],
    );
}

/// A random element, and its meaning by RFC 5234: the set of its matches of up to four letters.
fn random_element(
    seed: &mut u64,
    depth: u32,
    rules: &mut Vec<String>,
) -> (String, BTreeSet<String>) {
    let mut below = |bound: u64| {
        *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (*seed >> 33) % bound
    };
    let (form, least, more) = (below(if depth == 0 { 3 } else { 10 }), below(3), below(4));
    if let Some(&text) = ["", "x", "y"].get(form as usize) {
        return (format!("{text:?}"), BTreeSet::from([text.to_owned()]));
    }
    let product = |left: &BTreeSet<String>, right: &BTreeSet<String>| -> BTreeSet<String> {
        let all = left
            .iter()
            .flat_map(|start| right.iter().map(move |end| format!("{start}{end}")));
        all.filter(|text| text.len() <= 4).collect()
    };
    let (first, these) = random_element(seed, depth - 1, rules);
    match form {
        3..=6 => {
            let (second, those) = random_element(seed, depth - 1, rules);
            match form {
                3 | 4 => (format!("({first} {second})"), product(&these, &those)),
                _ => (format!("({first} / {second})"), &these | &those),
            }
        }
        7 => {
            rules.push(format!("r{} = {first}\n", rules.len()));
            (format!("r{}", rules.len() - 1), these)
        }
        _ => {
            let most = (more < 3).then_some(least + more);
            let (mut turns, mut all) = (BTreeSet::from([String::new()]), BTreeSet::new());
            for count in 0..=most.unwrap_or(6) {
                all.extend(turns.iter().filter(|_| count >= least).cloned());
                turns = product(&turns, &these);
            }
            (
                format!(
                    "{least}*{}({first})",
                    most.map(|most| most.to_string()).unwrap_or_default()
                ),
                all,
            )
        }
    }
}

#[test]
fn random_grammars_match_what_their_elements_denote() {
    let mut inputs = vec![String::new()];
    for index in 0..15 {
        inputs.extend(["x", "y"].map(|letter| format!("{}{letter}", inputs[index])));
    }
    let mut seed = 5234;
    for _ in 0..150 {
        let mut rules = Vec::new();
        let (element, sentences) = random_element(&mut seed, 4, &mut rules);
        let text = format!("a = {element}\n{}", rules.concat());
        let grammar = load(&text).unwrap();
        for input in &inputs {
            let matches = grammar.start().text(input).unwrap().matches().unwrap();
            assert_eq!(matches, sentences.contains(input), "{text} on {input:?}");
        }
    }
}
