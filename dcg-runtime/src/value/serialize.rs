//! A term in, serde's data model out. Nesting past the depth limit is an error; lists are flat.

use super::size::{self, Form};
use super::{Term, View};
use crate::error::Error;
use serde::ser::{self, Serialize, SerializeMap, SerializeSeq, Serializer};
use std::cell::RefCell;
use std::collections::HashMap;

/// Numbers, text and lists are themselves. A compound is `{"functor": …, "args": […]}`, a variable
/// `{"variable": 0}`, and a list that does not end in `[]` is `{"elements": […], "tail": …}`.
impl Serialize for Term<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        size::check(self.store, self.word, Form::Converted)
            .map_err(|exceeded| ser::Error::custom(Error::from(exceeded)))?;
        One(*self, &Variables::default()).serialize(serializer)
    }
}

/// The number of each variable, by first appearance.
type Variables = RefCell<HashMap<usize, usize>>;

struct One<'a>(Term<'a, 'a>, &'a Variables);

struct Many<'a, I>(I, &'a Variables);

impl Serialize for One<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(mut term, variables) = self;
        term.descend().map_err(ser::Error::custom)?;
        match term.view() {
            View::Int(value) => serializer.serialize_i64(value),
            View::Float(value) => serializer.serialize_f64(value),
            View::Text(text) => serializer.serialize_str(text),
            View::Bytes(bytes) => serializer.serialize_bytes(bytes),
            View::Variable(cell) => {
                let next = variables.borrow().len();
                let number = *variables.borrow_mut().entry(cell).or_insert(next);
                serializer.collect_map([("variable", number)])
            }
            View::Compound(name, arguments) => pair(
                serializer,
                ("functor", &name),
                ("args", &Many(arguments, variables)),
            ),
            View::List(elements) => {
                let mut end = elements.clone();
                end.by_ref().for_each(drop);
                let (elements, tail) = (Many(elements, variables), end.rest());
                if tail.is_nil() {
                    return elements.serialize(serializer);
                }
                pair(
                    serializer,
                    ("elements", &elements),
                    ("tail", &One(tail, variables)),
                )
            }
        }
    }
}

impl<'a, I: Iterator<Item = Term<'a, 'a>> + Clone> Serialize for Many<'a, I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut sequence = serializer.serialize_seq(Some(self.0.clone().count()))?;
        for term in self.0.clone() {
            sequence.serialize_element(&One(term, self.1))?;
        }
        sequence.end()
    }
}

fn pair<S: Serializer>(
    serializer: S,
    first: (&str, &impl Serialize),
    second: (&str, &impl Serialize),
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry(first.0, first.1)?;
    map.serialize_entry(second.0, second.1)?;
    map.end()
}
