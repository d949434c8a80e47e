//! Grammar files on disk, and `include`, which hands each to the reader of its kind.

use super::prolog::{Origin, Settings};
use super::{Fallible, Reader};
use crate::diagnostic::{Diagnostic, Span};
use crate::encoding::{decode, decode_prolog};
use crate::interface::Include;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The most bytes of one grammar file or text.
pub const MOST_FILE_BYTES: usize = 32 << 20;

/// How deep `include`s may nest.
const MOST_NESTED_INCLUDES: usize = 32;

/// The notation of a file, which its extension tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Abnf,
    Macro,
    Prolog,
}

impl Notation {
    pub fn of(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("abnf") => Self::Abnf,
            Some("dcg" | "rs") => Self::Macro,
            _ => Self::Prolog,
        }
    }
}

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

/// Where the `include`s of a file are looked for: in the folder of its crate's manifest, and then
/// in its own.
pub(crate) fn folders_of(file: &Path) -> Vec<PathBuf> {
    let file = std::path::absolute(file).unwrap_or_default();
    let mut folders = file.ancestors().skip(1);
    let root = folders.find(|folder| folder.join("Cargo.toml").is_file());
    root.into_iter()
        .chain(file.parent())
        .map(Path::to_path_buf)
        .collect()
}

impl Reader {
    /// Reads the file of that name in the first of the folders that has one, unless it has been
    /// read already or is being read.
    pub(super) fn include(&mut self, name: &str, folders: &[PathBuf], span: Span) {
        let mut paths = folders.iter().map(|folder| folder.join(name));
        let first = paths.clone().next().unwrap_or_else(|| name.into());
        let path = paths.find(|path| path.exists()).unwrap_or(first);
        if path
            .canonicalize()
            .is_ok_and(|real| !self.included.insert(real))
        {
            return;
        }
        self.open_includes.push(span);
        if let Err(error) = self.read_included(name, path, span) {
            self.program.unread_file = true;
            self.diagnostics.push(*error);
        }
        self.open_includes.pop();
    }

    fn read_included(&mut self, name: &str, path: PathBuf, span: Span) -> Fallible<()> {
        if self.open_includes.len() > MOST_NESTED_INCLUDES {
            let message =
                format!("files include one another more than {MOST_NESTED_INCLUDES} deep");
            return Err(Diagnostic::error(span, message).into());
        }
        let bytes = read(&path).map_err(|cause| {
            Diagnostic::error(span, format!("cannot read `{name}`: {cause}"))
                .note("a path is relative to the folder of the crate's `Cargo.toml`")
        })?;
        // rustc can show an error only on the `include` in the macro itself.
        let outermost = self.open_includes[0];
        match Notation::of(&path) {
            Notation::Abnf => {
                let source = self.read_abnf(name, &decode(&bytes).text);
                self.interface.includes.push(Include {
                    path,
                    source,
                    span: outermost,
                });
            }
            Notation::Macro => {
                let (decoded, folders) = (decode(&bytes), folders_of(&path));
                let source = self.sources.add_text(name, decoded.text.clone());
                self.interface.includes.push(Include {
                    path,
                    source,
                    span: outermost,
                });
                self.read_macro_file(source, &decoded, outermost, &folders)?;
            }
            Notation::Prolog => {
                let settings = &mut Settings::new(&mut self.program.names);
                let origin = Origin {
                    path: Some(path),
                    include: Some(outermost),
                };
                self.read_prolog(name, &decode_prolog(&bytes), &origin, settings);
            }
        }
        Ok(())
    }
}
