//! A function for each way in which a nonterminal is called: which arguments it is given.

use crate::program::FunctionId;
use dcg_grammar::NonterminalId;

/// Past this many ways, a call passes every argument, which suits any caller.
const MOST_VARIANTS: usize = 4;

const MOST_UNIONS: usize = 48;

pub(crate) struct Signature {
    pub nonterminal: NonterminalId,
    /// For each argument. A union has only its inputs here.
    pub is_input: Vec<bool>,
    /// For each input of each member in turn, the input of the union that it is. Members that are
    /// given the same term share one, so that their paths can agree.
    pub sources: Vec<usize>,
    /// Empty, unless it is a union.
    pub members: Vec<FunctionId>,
}

#[derive(Default)]
pub(crate) struct Signatures {
    /// By function.
    pub all: Vec<Signature>,
    /// By nonterminal.
    variants: Vec<Vec<FunctionId>>,
    unions: Vec<FunctionId>,
}

impl Signatures {
    /// A function that takes at least these inputs, with those that it does take.
    pub fn find(&mut self, id: NonterminalId, mut is_input: Vec<bool>) -> (FunctionId, Vec<bool>) {
        self.variants
            .resize(self.variants.len().max(id.index() + 1), Vec::new());
        let variants = &mut self.variants[id.index()];
        let find = |is_input: &[bool]| {
            (variants.iter().copied())
                .find(|function| self.all[function.index()].is_input == is_input)
        };
        if variants.len() >= MOST_VARIANTS && find(&is_input).is_none() {
            is_input.fill(true);
        }
        let function = find(&is_input).unwrap_or_else(|| {
            variants.push(FunctionId::new(self.all.len()));
            self.all.push(Signature {
                nonterminal: id,
                is_input: is_input.clone(),
                members: Vec::new(),
                sources: Vec::new(),
            });
            FunctionId::new(self.all.len() - 1)
        });
        (function, is_input)
    }

    /// The function that runs these side by side, unless there are too many such.
    pub fn union(&mut self, members: Vec<FunctionId>, sources: Vec<usize>) -> Option<FunctionId> {
        let known = self.unions.iter().find(|id| {
            self.all[id.index()].members == members && self.all[id.index()].sources == sources
        });
        if known.is_some() || self.unions.len() == MOST_UNIONS {
            return known.copied();
        }
        let nonterminal = self.all[members[0].index()].nonterminal;
        let is_input = vec![true; sources.iter().max().map_or(0, |last| last + 1)];
        self.unions.push(FunctionId::new(self.all.len()));
        self.all.push(Signature {
            nonterminal,
            is_input,
            members,
            sources,
        });
        self.unions.last().copied()
    }
}
