//! The fuzzer steers the random grammars; the compiler and the engine must agree with the reference.
#![no_main]

use dcg_reference::{Case, Dice, Features};

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let case = Case::random(&mut Dice::scripted(script), Features::ALL);
    if let Err(complaint) = dcg_conformance::check_loaded(&case) {
        panic!("{}\n{}", complaint.topic, complaint.details);
    }
});
