//! Each subcommand on ABNF, and on a file that includes others.

use super::{dcg, file};

const SUMS: &str = "Long-Sum = *BIT *( \"+\" Long-Sum )\nWord = \"no\" / %xFF / <other>\n";

#[test]
fn every_subcommand_takes_abnf() {
    let sums = file("sums.abnf", SUMS);
    assert_eq!(dcg(&["parse", &sums, "1+01"]).success(), "long_sum\n");
    for start in ["Word", "Word/0", "word/0"] {
        assert_eq!(
            dcg(&["parse", &sums, "--start", start, "nO"]).success(),
            "word\n"
        );
    }
    dcg(&["parse", &sums, "1+x"]).fails(1, "Long-Sum");
    let octet = file("octet", b"\xff");
    let arguments = [
        "parse",
        &sums,
        "--start=Word",
        "--input=bytes",
        "--file",
        &octet,
    ];
    assert_eq!(dcg(&arguments).success(), "word\n");

    let checked = dcg(&["check", &sums, "--start", "Word"]);
    assert!(
        checked.status == 0 && checked.errors.contains("sums.abnf:2:22"),
        "{checked:?}"
    );
    let sentences = dcg(&["generate", &sums, "--max-tokens", "1"]).success();
    assert_eq!(sentences.lines().count(), 4, "{sentences}");
    for stage in ["plan", "final"] {
        assert!(
            dcg(&["transform", &sums, "--stage", stage])
                .success()
                .contains("long_sum")
        );
    }
}

#[test]
fn a_mistake_is_shown_in_the_file_that_has_it() {
    file("sums.abnf", SUMS);
    let main = file(
        "main.dcg",
        r#"grammar g for str; pub s/1; include "inner.dcg";"#,
    );
    file(
        "inner.dcg",
        r#"include "sums.abnf"; s(T) --> "=", matched(long_sum, T)."#,
    );
    assert_eq!(dcg(&["parse", &main, "=1+1"]).success(), "s('1+1')\n");
    file("sums.abnf", "Long-Sum = BIT\n  | SP");
    dcg(&["check", &main]).fails(2, "sums.abnf:2:3");
    file("inner.dcg", "s(1) --> [].\ns(2) --> t.");
    dcg(&["check", &main]).fails(2, "inner.dcg:2:10");
}
