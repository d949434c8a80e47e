//! Any bytes, as a Prolog file.
#![no_main]

use dcg::load::Loader;
use dcg_compiler::{Options, compile_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::with_suffix(".pl").unwrap();
    std::fs::write(&file, bytes).unwrap();
    let loaded = Loader::new().allow_bounded_cycles().file(&file);
    dcg_fuzz::exercise(loaded, &String::from_utf8_lossy(bytes));
    dcg_fuzz::transform(compile_file(file.path(), &Options::default()));
});
