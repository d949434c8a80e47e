//! Each kind of compile error, as rustc shows it. `TRYBUILD=overwrite` renews the expected output.

#[test]
fn errors_stand_on_the_tokens_at_fault() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
