//! The fuzzer steers the random grammars; the compiler and the engine must agree with the reference.
#![no_main]

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/conformance/src/check.rs"]
mod check;

use dcg_reference::{Case, Dice, Features};

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let case = Case::random(&mut Dice::scripted(script), Features::ALL);
    if let Err(wrong) = check::check_loaded(&case) {
        panic!("{wrong}");
    }
});
