//! Where the next terminal does not decide between rules, so that the engine has to try each.

use super::{End, Lookahead, Plan};
use crate::grammar::NonterminalId;
use std::collections::BTreeMap;

impl Plan {
    /// Each nonterminal of the source that has such a place, with the terminals concerned.
    pub fn choices(&self) -> BTreeMap<NonterminalId, Lookahead> {
        let mut choices: BTreeMap<NonterminalId, Lookahead> = BTreeMap::new();
        for function in self.functions.values() {
            function.body.each(&mut |block| {
                let End::Branch(branch) = &block.end else {
                    return;
                };
                let unguarded = branch.arms.iter().filter(|arm| !arm.is_guarded);
                let shared = Lookahead::shared(unguarded.map(|arm| &arm.lookahead));
                if shared.has_end || shared.terminals().next().is_some() {
                    let written = self.written[function.nonterminal.index()];
                    choices.entry(written).or_default().include(&shared);
                }
            });
        }
        choices
    }
}
