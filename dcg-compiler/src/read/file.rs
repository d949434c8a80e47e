//! Grammar files on disk.

use super::Reader;
use super::prolog::{Origin, Settings};
use crate::diagnostic::{Diagnostic, Span};
use crate::encoding::decode_prolog;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The most bytes of one grammar file or text.
pub const MOST_FILE_BYTES: usize = 32 << 20;

pub(crate) fn too_large() -> String {
    format!(
        "it is larger than {} MiB, the limit for a grammar",
        MOST_FILE_BYTES >> 20
    )
}

pub(crate) fn ambiguous_encoding(span: Span) -> Diagnostic {
    Diagnostic::error(
        span,
        "the encoding of this text is ambiguous: it is not valid Unicode",
    )
    .note("the same bytes are different letters in Latin-1 and in other code pages")
}

/// Stops at the limit, as a device may have no end.
pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MOST_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() > MOST_FILE_BYTES {
        return Err(io::Error::other(too_large()));
    }
    Ok(bytes)
}

/// The folder of the manifest of the crate that a file belongs to, or else the file's own folder.
pub(crate) fn crate_root(file: &Path) -> Option<PathBuf> {
    let file = std::path::absolute(file).ok()?;
    let mut folders = file.ancestors().skip(1);
    let root = folders.find(|folder| folder.join("Cargo.toml").is_file());
    root.or(file.parent()).map(Path::to_path_buf)
}

impl Reader {
    pub(super) fn include(&mut self, name: &str, root: Option<&Path>, span: Span) {
        let path = root.map_or_else(|| PathBuf::from(name), |root| root.join(name));
        if self
            .interface
            .includes
            .iter()
            .any(|earlier| earlier.path == path)
        {
            let error = Diagnostic::error(span, format!("`{name}` is included twice"));
            return self
                .diagnostics
                .push(error.note("each of its rules would give a second parse"));
        }
        match read(&path) {
            Ok(bytes) => {
                let settings = &mut Settings::new(&mut self.program.names);
                let file = Origin {
                    path: Some(path),
                    include: Some(span),
                };
                self.read_prolog(name, &decode_prolog(&bytes), &file, settings);
            }
            Err(cause) => {
                self.program.unread_file = true;
                let error = Diagnostic::error(span, format!("cannot read `{name}`: {cause}"));
                self.diagnostics.push(
                    error.note("a path is relative to the folder of the crate's `Cargo.toml`"),
                );
            }
        }
    }
}
