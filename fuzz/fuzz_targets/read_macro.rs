//! Any text, as the inside of a `dcg!`.
#![no_main]

use dcg::load::Loader;
use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|text: &str| -> Corpus {
    // It would open whatever path the fuzzer made up.
    if text.contains("include") {
        return Corpus::Reject;
    }
    dcg_fuzz::exercise(Loader::new().macro_text(text), text);
    Corpus::Keep
});
