//! A term of one parse in, its copy in another store out.
//!
//! The copy has fresh variables, shared as in the original. Shared parts are copied once, and
//! depth costs no native stack.

use super::IntoTerm;
use crate::error::Error;
use crate::term::Word;
use crate::value::{Builder, Built, Term, View};
use std::collections::HashMap;

enum Task {
    Copy(Word),
    /// The copies of this compound's arguments are the last ones made.
    Join(Word),
}

impl IntoTerm for Term<'_, '_> {
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        let mut known = HashMap::<Word, Built>::new();
        let mut copies = Vec::new();
        let mut pending = vec![Task::Copy(self.word)];
        while let Some(task) = pending.pop() {
            let (Task::Copy(word) | Task::Join(word)) = task;
            let term = self.part(word);
            let copy = match (task, known.get(&term.word)) {
                (Task::Copy(_), Some(&copy)) => copy,
                (Task::Copy(_), None) if term.word.arity() > 0 => {
                    pending.push(Task::Join(term.word));
                    let arguments = self.store.arguments(term.word).iter();
                    pending.extend(arguments.rev().copied().map(Task::Copy));
                    continue;
                }
                _ => {
                    let start = copies.len() - term.word.arity();
                    let copy = copy_top(term, &copies[start..], builder)?;
                    copies.truncate(start);
                    known.insert(term.word, copy);
                    copy
                }
            };
            copies.push(copy);
        }
        Ok(copies[0])
    }
}

fn copy_top<'i>(
    term: Term<'i, '_>,
    arguments: &[Built],
    builder: &mut Builder<'_, 'i>,
) -> Result<Built, Error> {
    match (term.view(), arguments) {
        (View::Variable(_), _) => Ok(builder.variable()),
        (View::Int(value), _) => Ok(builder.int(value)),
        (View::Float(value), _) => Ok(builder.float(value)),
        (View::Bytes(bytes), _) => builder.text(bytes),
        (View::Text(name) | View::Compound(name, _), _) => builder.compound(name, arguments),
        (View::List(_), &[head, tail]) => builder.list(&[head], Some(tail)),
        (View::List(_), _) => builder.list(&[], None),
    }
}
