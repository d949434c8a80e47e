//! A name and an arity in; out, the definition that a call means.
//!
//! In Prolog `a//1` and `a/3` are one predicate, so a definition is given the clauses of both forms.
//! The user's definitions and tokens hide those of the library, though not from the library itself.

use super::super::Lowerer;
use super::super::definitions::DefinitionId;
use super::Conversion;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Form, Signature};

impl Lowerer<'_> {
    pub(in crate::lower) fn resolve(
        &mut self,
        signature: Signature,
        span: Span,
    ) -> Option<DefinitionId> {
        if self.program.prolog.library.is_none() {
            return self.definitions.find(signature);
        }
        if !self.program.is_library(span) {
            self.report_deferred(signature);
            if let Some(own) = self.joined(signature, false) {
                return Some(own);
            }
        }
        let is_entry = self.entries.iter().any(|entry| entry.span == span);
        let is_token = signature.form == Form::Rule
            && signature.arity <= 1
            && self.tokens.contains_key(&signature.name)
            && !self.program.is_library(span);
        if is_entry || is_token || !self.is_prolog(span) {
            return None;
        }
        self.joined(signature, true)
    }

    fn report_deferred(&mut self, Signature { name, .. }: Signature) {
        let deferred = &self.program.prolog.deferred;
        self.prolog.is_reported.resize(deferred.len(), false);
        if let Some(is_reported @ false) = self.prolog.is_reported.get_mut(name.index()) {
            *is_reported = true;
            self.diagnostics.extend_from_slice(&deferred[name.index()]);
        }
    }

    fn joined(&mut self, signature: Signature, is_library: bool) -> Option<DefinitionId> {
        let own = self.definitions.find_among(signature, is_library);
        let (mut clauses, mut declared) = (Vec::new(), None);
        if let Some(own) = own {
            let own = &mut self.definitions.list[own.index()];
            own.is_used = true;
            if own.is_joined || !own.copies.is_empty() {
                return self.definitions.find_among(signature, is_library);
            }
            (clauses, declared) = (own.clauses.clone(), Some(own.span));
        }
        let other = match signature.form {
            Form::Rule => (!is_library).then_some((signature.arity + 2, Form::Plain)),
            // Facts such as `noun(dog, sg)` beside `noun//0` have nothing to do with lists.
            Form::Plain => {
                let mut each = clauses.iter().map(|&index| &self.program.clauses[index]);
                let takes_lists = signature.arity >= 2
                    && (clauses.is_empty()
                        || each.any(|clause| {
                            matches!(self.in_form(clause, Form::Rule), Ok(Conversion::Into(_)))
                        }));
                takes_lists.then(|| (signature.arity - 2, Form::Rule))
            }
        };
        let other = other.and_then(|(arity, form)| {
            self.definitions.find_among(
                Signature {
                    arity,
                    form,
                    ..signature
                },
                is_library,
            )
        });
        let mut statics = Vec::new();
        if let Some(other) =
            other.filter(|other| self.is_prolog(self.definitions.list[other.index()].span))
        {
            let other = &mut self.definitions.list[other.index()];
            other.is_used = true;
            declared = declared.or(Some(other.span));
            clauses.extend_from_slice(&other.clauses);
            for (&position, &reading) in other.statics.iter() {
                statics.push((position, reading));
            }
        }
        clauses.sort_unstable();
        clauses.dedup();
        self.refuse_redefinition(&clauses);
        let definition = self.definitions.define(signature, declared?, is_library);
        (definition.clauses, definition.is_used, definition.is_joined) = (clauses, true, true);
        for (position, reading) in statics
            .into_iter()
            .filter(|&(position, _)| position < signature.arity)
        {
            definition.statics.insert(position, reading);
        }
        self.definitions.find_among(signature, is_library)
    }

    /// Loading a file replaces the clauses that another gave, or keeps them apart in a module.
    fn refuse_redefinition(&mut self, clauses: &[usize]) {
        let (all, facts) = (&self.program.clauses, &self.program.prolog);
        for pair in clauses.windows(2) {
            let [earlier, later] = [&all[pair[0]], &all[pair[1]]];
            let sources = [earlier.span.source, later.span.source];
            if sources[0] != sources[1]
                && sources
                    .iter()
                    .any(|source| facts.consulted.contains(source))
                && !facts.multifile.contains(&later.signature.name)
            {
                let name = self.grammar.names.text(later.signature.name);
                let message = format!(
                    "`{name}` is also defined in another file, at {}",
                    self.sources.place(earlier.span)
                );
                let error = Diagnostic::error(later.head.span, message)
                    .note("Prolog would use the clauses of only one of them");
                return self
                    .diagnostics
                    .push(error.help("rename one, or declare it `multifile` to use both"));
            }
        }
    }
}
