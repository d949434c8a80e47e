//! A function for each way in which a nonterminal is called: which arguments it is given.

use crate::program::FunctionId;
use dcg_grammar::NonterminalId;
use std::collections::HashMap;

/// Past this many ways, a call passes every argument that decides, which suits any caller.
const MOST_VARIANTS: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub nonterminal: NonterminalId,
    /// For each argument.
    pub is_input: Vec<bool>,
}

#[derive(Default)]
pub(crate) struct Signatures {
    /// By function.
    pub all: Vec<Signature>,
    functions: HashMap<Signature, FunctionId>,
    /// The ways in which each nonterminal is given arguments that decide.
    variants: HashMap<NonterminalId, Vec<Vec<bool>>>,
}

impl Signatures {
    /// Whether a call may give just these of the arguments that decide.
    pub fn admits(&mut self, id: NonterminalId, is_input: &[bool]) -> bool {
        let variants = self.variants.entry(id).or_default();
        if variants.len() < MOST_VARIANTS && !variants.iter().any(|known| known == is_input) {
            variants.push(is_input.to_vec());
        }
        variants.iter().any(|known| known == is_input)
    }

    pub fn function(&mut self, nonterminal: NonterminalId, is_input: Vec<bool>) -> FunctionId {
        let signature = Signature {
            nonterminal,
            is_input,
        };
        *(self.functions.entry(signature)).or_insert_with_key(|signature| {
            self.all.push(signature.clone());
            FunctionId::new(self.all.len() - 1)
        })
    }
}
