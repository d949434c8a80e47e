dcg::dcg! {
    grammar g for str;
    pub s/0;
    skip r"\s+|(?=x)";
    token unclosed = "[a-z";
    token empty = "[0-9]*";
    token bounded = r"\bif\b";
    token huge = "[ab]*a[ab]{20}";
    token twice = "a";
    token twice = "b";
    token rule = "c";

    s --> unclosed, empty, bounded, huge, twice, rule.
    rule(_) --> "c".
}

fn main() {}
