//! Ground terms in; out, their standard order, as Prolog has it.

use super::Solver;
use crate::term::Word;
use std::cmp::Ordering;
use std::ops::Range;

impl Solver<'_> {
    /// `Equal` once the steps have run out.
    pub(super) fn order(&mut self, left: Word, right: Word) -> Ordering {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop().filter(|_| !self.is_exhausted()) {
            self.steps += 1;
            let (left, right) = (self.store.resolve(left), self.store.resolve(right));
            let (store, types) = (&self.store, [self.type_of(left), self.type_of(right)]);
            let order = match types {
                [0, 0] => store.as_int(left).cmp(&store.as_int(right)),
                [0 | 1, 0 | 1] => {
                    let float = |word| {
                        store
                            .as_int(word)
                            .map_or(store.as_float(word).unwrap_or(0.0), |int| int as f64)
                    };
                    // Of two equal numbers, the float comes first.
                    float(left)
                        .total_cmp(&float(right))
                        .then(types[1].cmp(&types[0]))
                }
                [3, 3] => store.bytes(left).cmp(&store.bytes(right)),
                [4, 4] => {
                    for index in (0..left.arity().min(right.arity())).rev() {
                        pending.push((store.arguments(left)[index], store.arguments(right)[index]));
                    }
                    let names = store
                        .name_text(left.name())
                        .cmp(store.name_text(right.name()));
                    left.arity().cmp(&right.arity()).then(names)
                }
                _ => types[0].cmp(&types[1]),
            };
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    /// These places among the terms, by a stable merge sort. The standard sort may panic where the
    /// steps run out, since the order is then no longer consistent.
    pub(super) fn sorted_places(&mut self, terms: &[Word], places: Range<usize>) -> Vec<usize> {
        if places.len() <= 1 {
            return places.collect();
        }
        let (middle, mut merged) = (
            places.start.midpoint(places.end),
            Vec::with_capacity(places.len()),
        );
        let mut later = self
            .sorted_places(terms, middle..places.end)
            .into_iter()
            .peekable();
        for earlier in self.sorted_places(terms, places.start..middle) {
            while let Some(place) =
                later.next_if(|&place| self.order(terms[place], terms[earlier]).is_lt())
            {
                merged.push(place);
            }
            merged.push(earlier);
        }
        merged.extend(later);
        merged
    }
}
