//! The manifest of the crate being built in, the name it gives the `dcg` crate out.
//!
//! A derive gets no `$crate`. Scanning lines for `package = "dcg"` spares every user the build of
//! a TOML parser; `#[dcg(crate = path)]` serves where this is not enough.

use proc_macro2::TokenStream;
use quote::quote;
use std::path::Path;

pub fn from_manifest() -> TokenStream {
    let renamed = std::env::var_os("CARGO_MANIFEST_DIR")
        .and_then(|directory| renamed_in(Path::new(&directory)))
        .and_then(|name| name.replace('-', "_").parse::<TokenStream>().ok());
    renamed.map_or_else(|| quote!(::dcg), |name| quote!(::#name))
}

/// The rename stands in the crate's own manifest, or in its workspace's.
fn renamed_in(directory: &Path) -> Option<String> {
    let read = |directory: &Path| std::fs::read_to_string(directory.join("Cargo.toml")).ok();
    let own = dependencies(&read(directory)?);
    let is_used = |name: &str| own.iter().any(|entry| entry.name == name);
    if is_used("dcg") {
        return None;
    }
    for folder in directory.ancestors() {
        for entry in dependencies(&read(folder).unwrap_or_default()) {
            if entry.is_dcg && is_used(&entry.name) {
                return Some(entry.name);
            }
        }
    }
    None
}

/// One line of a manifest that is about a dependency.
struct Dependency {
    name: String,
    /// Whether the line says `package = "dcg"`.
    is_dcg: bool,
}

fn dependencies(manifest: &str) -> Vec<Dependency> {
    let mut entries = Vec::new();
    // What follows `dependencies` in the header of the current table, if that is one.
    let mut table: Option<String> = None;
    let mut open_inline_table: Option<String> = None;
    for line in manifest.lines() {
        let code = line.split('#').next().unwrap_or("");
        let line = code.replace([' ', '\t', '"', '\''], "");
        if let Some(header) = line.strip_prefix('[') {
            let rest = header.split_once("dependencies").map(|(_, rest)| rest);
            table = rest.map(|rest| rest.trim_matches(['.', ']']).to_owned());
            open_inline_table = None;
        } else if let Some(table) = &table {
            let key = line.split(['=', '.']).next().unwrap_or("");
            let is_inline = open_inline_table.is_some() || line.contains('{');
            let name = match open_inline_table.take() {
                Some(name) => name,
                None if table.is_empty() => key.to_owned(),
                None => table.clone(),
            };
            let mut settings = line.split(['{', '}', ',', '.']);
            let is_dcg = settings.any(|setting| setting == "package=dcg");
            if is_inline && !line.contains('}') {
                open_inline_table = Some(name.clone());
            }
            entries.push(Dependency { name, is_dcg });
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::dependencies;

    #[test]
    fn finds_each_spelling_of_a_rename() {
        for manifest in [
            "[dependencies]\nx = '1'\ngram = { version = \"0.1\", package = \"dcg\" } # why",
            "[dev-dependencies.gram]\nversion = '0.1'\npackage = 'dcg'\n[features]\ny = []",
            "[target.'cfg(unix)'.dependencies]\ngram.package = \"dcg\"\r\n",
            "[workspace.dependencies]\ngram = {\n  version = '1',\n  package = 'dcg',\n}\ny = '1'",
            "[dependencies]\nx = { package = 'dcg-cli' }\ngram = {package='dcg'}\n#z = {package='dcg'}",
        ] {
            let entries = dependencies(manifest).into_iter();
            let names: Vec<String> = entries.filter(|e| e.is_dcg).map(|e| e.name).collect();
            assert_eq!(names, ["gram"], "{manifest}");
        }
    }
}
