//! `include` of files in the macro's syntax. The two in `files/` include each other.

#![deny(warnings)]

use super::common::answers;

dcg::dcg! {
    grammar pairs for str;
    include "tests/language/files/common.dcg";
    include "tests/language/../language/files/common.dcg";
    pub s/1;

    s(Ps) --> list(pair, Ps).
}

dcg::dcg! {
    grammar bounded(most: &i64) for str;
    include "tests/language/files/lists.dcg";
    pub s(Vec<i64>);

    s(Ns) --> list(small, Ns).
}

#[test]
fn a_file_counts_once_and_what_is_unused_in_it_is_no_mistake() {
    assert_eq!(answers(pairs::s("[a = 1, b = 2]")), "s([a=1,b=2])");
}

#[test]
fn a_closure_in_a_file_sees_the_parameters() {
    assert_eq!(bounded::parse::s("[1, 5]", &5).unwrap(), [1, 5]);
    assert!(bounded::parse::s("[1, 5]", &4).is_err());
}

#[cfg(feature = "load")]
mod loaded {
    use super::answers;
    use dcg::load::{Error, Grammar, Loader};
    use std::{fs, path::Path};

    /// Writes the files into a folder of that name, and loads the first.
    fn load(folder: &str, files: &[(&str, &str)]) -> Result<Grammar, Error> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("includes")
            .join(folder);
        for (name, text) in files {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Loader::new().file(folder.join(files[0].0))
    }

    #[test]
    fn a_file_that_leads_back_to_itself_is_read_once() {
        let grammar = Loader::new()
            .file("tests/language/files/lists.dcg")
            .unwrap();
        assert_eq!(grammar.warnings(), [""; 0]);
        assert_eq!(
            answers(grammar.start().text("[1, 2]").unwrap()),
            "numbers([1,2])"
        );
    }

    #[test]
    fn rules_stand_where_their_file_is_included() {
        let files = [
            (
                "main.dcg",
                r#"grammar g for words; s(1) --> [a]. include "in/a.dcg"; s(5) --> [a]. pub s/1;"#,
            ),
            (
                "in/a.dcg",
                r#"pub t/0; t --> []. s(2) --> [a]. include "b.pl"; include "b.pl"; include "c.DCG";"#,
            ),
            ("in/b.pl", "s(3) --> [a]."),
            (
                "in/c.DCG",
                "dcg::dcg! { pub u/0; grammar h for str; u --> []. s(4) --> [a]. }",
            ),
        ];
        let grammar = load("order", &files).unwrap();
        let parses = answers(grammar.start().text("a").unwrap());
        assert_eq!(parses, "s(1) | s(2) | s(3) | s(4) | s(5)");
        assert_eq!(
            Vec::from_iter(grammar.entries().map(|entry| entry.name())),
            ["s", "t"]
        );
    }

    #[test]
    fn a_mistake_is_reported_at_its_place_in_its_file() {
        for (text, expected) in [
            ("t --> [a].\nt --> u.", "inner.dcg:2:7"),
            ("t --> [a].\n  t --> [b] [c].", "inner.dcg:2:13"),
            ("t --> [a].\nt --> \"open.", "inner.dcg:2:7"),
            ("t --> [a].\ninclude \"absent.dcg\";", "inner.dcg:2:9"),
            ("t --> [a].\nt --> [Once].", "inner.dcg:2:8"),
        ] {
            let main = r#"grammar g for words; pub s/0; include "inner.dcg"; s --> t."#;
            let said = match load("mistakes", &[("main.dcg", main), ("inner.dcg", text)]) {
                Ok(grammar) => grammar.warnings().to_vec(),
                Err(error) => error.messages().to_vec(),
            };
            assert!(
                matches!(&said[..], [only] if only.contains(expected)),
                "{said:?}"
            );
        }
    }

    #[test]
    fn includes_nest_only_so_deep() {
        let chain = |length: usize| {
            let mut files = vec![(
                "0.dcg".to_owned(),
                "grammar g for words; pub s/0;".to_owned(),
            )];
            for index in 1..=length {
                files[index - 1].1 += &format!("include \"{index}.dcg\";");
                files.push((format!("{index}.dcg"), "s --> [a].".to_owned()));
            }
            load(
                "chain",
                &Vec::from_iter(files.iter().map(|(name, text)| (&**name, &**text))),
            )
        };
        assert_eq!(
            chain(32)
                .unwrap()
                .start()
                .text("a")
                .unwrap()
                .count()
                .unwrap(),
            32
        );
        assert!(
            chain(33)
                .unwrap_err()
                .to_string()
                .contains("more than 32 deep")
        );
    }
}
