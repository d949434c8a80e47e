//! The compiler's diagnostics in; excerpts of the source on standard error out.

use crate::status::{Failure, complain};
use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use dcg_compiler::diagnostic::{Diagnostic, Severity};
use dcg_compiler::source::Sources;

/// Errors come first, and the rest are counted.
const MOST_SHOWN: usize = 50;

pub fn report<'d>(sources: &Sources, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
    let mut diagnostics: Vec<&Diagnostic> = diagnostics.into_iter().collect();
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity == Severity::Warning);
    for diagnostic in diagnostics.iter().take(MOST_SHOWN) {
        complain(&(render(sources, diagnostic) + "\n"));
    }
    if diagnostics.len() > MOST_SHOWN {
        complain(&format!("… and {} more\n", diagnostics.len() - MOST_SHOWN));
    }
}

/// Reports the errors that stop a command.
pub fn refuse<'d>(sources: &Sources, errors: impl IntoIterator<Item = &'d Diagnostic>) -> Failure {
    report(sources, errors);
    Failure::BadGrammar
}

fn render(sources: &Sources, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let source = sources.get(diagnostic.span.source);
    let [start, end] = [diagnostic.span.start, diagnostic.span.end]
        .map(|offset| source.text.floor_char_boundary(offset as usize));
    let excerpt = Snippet::source(&source.text)
        .path(&source.name)
        .annotation(AnnotationKind::Primary.span(start..end.max(start)));
    // An error with no place of its own, such as a wrong `--start`, names the file alone.
    let place: Element<'_> = if end == 0 {
        Origin::path(&source.name).into()
    } else {
        excerpt.into()
    };
    let notes = diagnostic
        .notes
        .iter()
        .map(|note| Level::NOTE.message(note));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    let group = level
        .primary_title(&diagnostic.message)
        .element(place)
        .elements(notes.chain(help));
    Renderer::styled().render(&[group])
}
