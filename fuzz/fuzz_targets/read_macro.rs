//! Any text, as the inside of a `dcg!`.
#![no_main]

use dcg::load::Loader;
use dcg_compiler::{Options, compile_macro_text};
use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|text: &str| -> Corpus {
    // It would open whatever path the fuzzer made up.
    if text.contains("include") {
        return Corpus::Reject;
    }
    dcg_fuzz::exercise(Loader::new().macro_text(text), text);
    // The Rust lexer keeps every text that it has read until its thread ends.
    std::thread::scope(|scope| {
        scope.spawn(|| dcg_fuzz::transform(compile_macro_text("g", text, &Options::default())));
    });
    Corpus::Keep
});
