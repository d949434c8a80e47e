//! Grammars in ABNF under `first()`: JSON beside serde_json, on the files named or on generated
//! ones, and generated URIs beside fluent-uri.
//!
//! The grammars build no value. serde_json builds a `Value`, and fluent-uri finds the parts.

use dcg_bench::{Contender, Outcome, compare_on_all, consume, files_or};
use fluent_uri::Uri;
use serde_json::{Value, json};

dcg::dcg! { grammar documents for str; include "src/bin/abnf/json.abnf"; pub document/0; }
dcg::dcg! { grammar uris for str; include "src/bin/abnf/uri.abnf"; pub uri/0; }

const JSON: [Contender; 2] = [
    ("serde_json", |text| {
        consume(serde_json::from_str::<Value>(text))
    }),
    ("dcg", |text| consume(documents::document(text).first())),
];

const URIS: [Contender; 2] = [
    ("fluent-uri", |text| consume(Uri::parse(text))),
    ("dcg", |text| consume(uris::uri(text).first())),
];

/// The same records without space, and indented.
fn generated_json() -> Vec<String> {
    let record = |number: u32| {
        json!({
            "id": number,
            "name": format!("Café \"{number}\""),
            "open": number.is_multiple_of(2),
            "owner": null,
            "outline": [[f64::from(number) / 7.0, -0.25], [], [1e-9, 3]],
        })
    };
    let records: Value = (0..5_000).map(record).collect();
    vec![format!("{records}"), format!("{records:#}")]
}

fn generated_uris() -> Vec<String> {
    let uri = |number: u32| match number % 8 {
        0 => format!("ssh://user{number}@192.0.2.{}:22/~/notes", number % 256),
        1 => format!("http://[2001:db8::{number:x}]:8080/"),
        2 => format!("urn:example:item:{number}"),
        _ => format!(
            "https://shop.example.com/items/{number}/caf%C3%A9?colour=red&size={number}#reviews"
        ),
    };
    (0..5_000).map(uri).collect()
}

fn main() -> Outcome {
    let (title, texts) = files_or(
        generated_json,
        |text| serde_json::from_str::<Value>(text).is_ok(),
        |text| documents::document(text).first().map(drop),
    )?;
    compare_on_all(&JSON, &format!("JSON: {title}"), &texts);

    let texts = generated_uris();
    for text in &texts {
        Uri::parse(text.as_str()).map_err(|error| format!("{text}: {error}"))?;
        uris::uri(text).first()?;
    }
    compare_on_all(&URIS, "URIs", &texts);
    Ok(())
}
