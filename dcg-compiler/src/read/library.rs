//! The library for Prolog files, which is Prolog text itself.
//!
//! Each paragraph of it defines one name, and is read only if the program has that name.

use super::Reader;
use super::prolog::{Origin, Settings};
use super::prolog_lexer::PrologLexer;

const LIBRARY: &str = concat!(
    include_str!("../library/terms.pl"),
    "\n",
    include_str!("../library/lists.pl"),
    "\n",
    include_str!("../library/text.pl"),
    "\n",
    include_str!("../library/dcg.pl"),
);

/// The names that lowering calls by itself.
const IMPLICIT: [&str; 5] = ["$terminals", "$stuck", "$body", "$end", "call"];

impl Reader {
    pub(crate) fn read_library(&mut self) {
        let source = self.sources.add_text("<library>", LIBRARY.to_owned());
        self.program.prolog.library = Some(source);
        let settings = &mut Settings::new(&mut self.program.names);
        for name in IMPLICIT {
            self.program.names.intern(name);
        }
        let (mut unread, mut start) = (Vec::new(), 0);
        for paragraph in LIBRARY.split_inclusive("\n\n") {
            if let Some(head) = paragraph
                .lines()
                .find(|line| !line.starts_with('%') && !line.is_empty())
            {
                let name = head
                    .split(['(', ' '])
                    .next()
                    .unwrap_or_default()
                    .trim_matches('\'');
                unread.push((name, start..start + paragraph.len()));
            }
            start += paragraph.len();
        }
        // The built-in `optional//2` means something else, so this one must be asked for.
        if !self
            .program
            .prolog
            .imports
            .iter()
            .any(|import| import == "library(dcg/high_order)")
        {
            unread.retain(|(name, _)| *name != "optional");
        }
        let mut tokens = Vec::new();
        while let Some(index) = unread
            .iter()
            .position(|(name, _)| self.program.names.find(name).is_some())
        {
            let (_, range) = unread.remove(index);
            let mut lexer = PrologLexer::new(&LIBRARY[..range.end], &[], source);
            lexer.seek(range.start);
            while let Some(term) = self.next_term(&mut lexer, &mut tokens, settings) {
                let added = term
                    .and_then(|term| self.add_term(term, &tokens, &Origin::default(), settings));
                self.diagnostics.extend(added.err().map(|error| *error));
            }
        }
    }
}
