//! The terms of a rule against the words of a store.
//!
//! A frame holds the value of each variable of one use of a rule, from its first occurrence on.

use super::Solver;
use crate::term::Word;
use dcg_grammar::{NonterminalId, RuleTerm};

impl Solver<'_> {
    /// A nonterminal with a new variable for each argument, and those variables.
    pub fn most_general(&mut self, nonterminal: NonterminalId) -> (Word, Vec<Word>) {
        let head = self.grammar.nonterminal(nonterminal);
        let arguments: Vec<Word> = (0..head.arity).map(|_| self.store.variable()).collect();
        let term = match head.arity {
            0 => Word::atom(head.name),
            arity => (self.store).compound(Word::functor(head.name, arity), &arguments),
        };
        (term, arguments)
    }

    /// Builds a term.
    pub fn instantiate(&mut self, term: &RuleTerm, frame: &mut [Option<Word>]) -> Word {
        match term {
            RuleTerm::Variable(variable) => {
                *frame[variable.index()].get_or_insert_with(|| self.store.variable())
            }
            RuleTerm::Atom(name) => Word::atom(*name),
            RuleTerm::Int(value) => self.store.int(*value),
            RuleTerm::Float(bits) => self.store.float(f64::from_bits(*bits)),
            RuleTerm::Compound(name, arguments) => {
                self.steps += arguments.len() as u64;
                let first = self.store.heap.cells.len();
                let cells = first..first + arguments.len();
                self.store.heap.cells.resize(cells.end, Word::NIL);
                for (cell, argument) in cells.clone().zip(arguments) {
                    self.store.heap.cells[cell] = self.instantiate(argument, frame);
                }
                Word::functor(*name, arguments.len()).over(first, &self.store.heap.cells[cells])
            }
        }
    }

    /// Unifies a term with a word, and builds only what a variable is bound to.
    pub fn unify_pattern(
        &mut self,
        term: &RuleTerm,
        word: Word,
        frame: &mut [Option<Word>],
    ) -> bool {
        let word = self.store.resolve(word);
        match term {
            RuleTerm::Variable(variable) => {
                let value = *frame[variable.index()].get_or_insert(word);
                self.unify(value, word)
            }
            RuleTerm::Compound(name, arguments) if !word.is_variable() => {
                word.key() == Word::functor(*name, arguments.len()).key()
                    && (word.index()..).zip(arguments).all(|(cell, argument)| {
                        self.unify_pattern(argument, self.store.heap.cells[cell], frame)
                    })
            }
            _ => {
                let value = self.instantiate(term, frame);
                self.unify(value, word)
            }
        }
    }
}
