//! The compiler's diagnostics as Rust code that makes rustc show them.
//!
//! One in an included file stands on the `include`, and names its own place in the message.

use super::attributes;
use dcg_compiler::Compilation;
use dcg_compiler::diagnostic::{self, Severity};
use dcg_plan::NoPlan;
use proc_macro_error3::{Diagnostic, DiagnosticExt, Level, SpanRange};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

pub fn emit(compilation: &Compilation) -> TokenStream {
    let shared = |names| attributes::named(&compilation.interface.attributes, names);
    let (conditions, lints) = (shared(&["cfg"]), shared(&["allow"]));
    let each = compilation
        .diagnostics
        .iter()
        .map(|diagnostic| {
            let message = compilation.sources.describe(diagnostic);
            let spans = rust_spans(compilation, diagnostic.span);
            match diagnostic.severity {
                Severity::Error => error(spans, &message),
                Severity::Warning => warning(spans[0], &message, &lints),
            }
        })
        .collect::<Vec<_>>();
    quote!(#(#conditions #each)*)
}

/// Another engine would give the same parses, but not by the program that was asked for.
pub fn paper_has_no_code(compilation: &Compilation, reason: NoPlan) -> TokenStream {
    let attribute = compilation.interface.paper.unwrap_or_default();
    let message = format!(
        "the paper's program for this grammar cannot be generated code, because {reason}\n\
        help: remove `#![transform(paper)]`; `dcg transform` still prints that program"
    );
    error(rust_spans(compilation, attribute), &message)
}

pub fn rust_spans(compilation: &Compilation, span: diagnostic::Span) -> [Span; 2] {
    let mut includes = compilation.interface.includes.iter();
    let include = includes.find(|include| include.source == span.source);
    let span = include.map_or(span, |include| include.span);
    compilation
        .sources
        .rust_spans(span)
        .unwrap_or([Span::call_site(); 2])
}

/// The error goes into the output, and is not `emit`ted: that would drop the module, and rustc would
/// report each use of it too. The path is for a scope that has no prelude.
pub fn error([first, last]: [Span; 2], message: &str) -> TokenStream {
    let error =
        Diagnostic::spanned_range(SpanRange { first, last }, Level::Error, message.to_owned());
    quote_spanned!(first=> ::core::#error)
}

/// A macro cannot warn on stable Rust, and `proc-macro-error3` drops warnings there. But a macro can
/// use something deprecated.
fn warning(span: Span, message: &str, lints: &TokenStream) -> TokenStream {
    let usage = quote_spanned!(span=> WARNING);
    quote! {
        #lints
        const _: () = {
            #[deprecated(note = #message)]
            const WARNING: () = ();
            #usage
        };
    }
}
