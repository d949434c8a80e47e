//! The clauses as read in; out, the name and the line of each, which a grammar keeps for its reports.

use crate::diagnostic::SourceId;
use crate::source::Sources;
use crate::syntax::Clause;
use dcg_grammar::written::{SourceLine, WrittenRule};
use std::collections::HashMap;
use std::path::Path;

pub(crate) fn written_rules(clauses: &[Clause], sources: &Sources) -> Vec<WrittenRule> {
    let mut line_ends: HashMap<SourceId, Vec<usize>> = HashMap::new();
    let mut written = Vec::new();
    for clause in clauses {
        let span = clause.head.span;
        let source = sources.get(span.source);
        let number = if let Some([first, _]) = sources.rust_spans(span) {
            first.start().line
        } else {
            let ends = (line_ends.entry(span.source))
                .or_insert_with(|| source.text.match_indices('\n').map(|end| end.0).collect());
            1 + ends.partition_point(|&end| end < span.start as usize)
        };
        // The folder is left out, since this ends up in the user's program.
        let file = Path::new(&source.name).file_name();
        let file = file.filter(|_| span.source.index() > 0);
        written.push(WrittenRule {
            name: clause.signature.name,
            arity: clause.signature.arity,
            line: SourceLine {
                file: file.map(|name| name.to_string_lossy().into_owned()),
                number: number as u32,
            },
        });
    }
    written
}
