//! `dcg transform`: a grammar in; one of the paper's stages, or a Prolog program, out.

use crate::arguments::Transform;
use crate::status::{Failure, Status};
use crate::{diagnostics, load};
use dcg_cli::export;
use dcg_compiler::transform;
use std::io::{self, Write};

pub fn run(arguments: &Transform) -> Result<Status, Failure> {
    let mut compilation = load::compile(&arguments.source);
    let grammar = load::grammars(&mut compilation)?.runnable;
    let text = if arguments.prolog {
        export::export(&grammar)
            .map_err(|errors| diagnostics::refuse(&compilation.sources, &errors))?
    } else {
        transform::show(&grammar, arguments.stage.into())
    };
    io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Success)
}
