//! A [`Primitive`] and its ground inputs in; its value out, or `None` where it fails.

use super::Solver;
use super::arithmetic::Cause;
use super::text::{classes, in_case, number};
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::{Name, Primitive};

pub(super) const CELL: Word = Word::functor(Name::CONS, 2);

impl Solver<'_> {
    pub(super) fn primitive(
        &mut self,
        function: Primitive,
        inputs: &[Word],
    ) -> Result<Option<Word>, Cause> {
        let (first, last) = (
            self.store.resolve(inputs[0]),
            self.store.resolve(inputs[inputs.len() - 1]),
        );
        let int = match function {
            Primitive::Type => self.type_of(first),
            Primitive::Code => i64::from(u32::from(self.character(first)?)),
            Primitive::Classes => classes(self.character(first)?),
            Primitive::Order => self.order(first, last) as i64,
            Primitive::Member => {
                let mut rest = last;
                while rest.key() == CELL.key() {
                    let [head, tail] = self.cell(rest);
                    if self.equate(head, first) {
                        break;
                    }
                    rest = tail;
                }
                if rest.key() != CELL.key() && rest != Word::NIL {
                    return Err(self.wrong(last, "a list"));
                }
                i64::from(rest != Word::NIL)
            }
            Primitive::Occurs => {
                let mut parts = vec![last];
                loop {
                    self.steps += 1;
                    match parts.pop().map(|part| self.store.resolve(part)) {
                        Some(part) if part.arity() > 0 => {
                            parts.extend_from_slice(self.store.arguments(part))
                        }
                        Some(part) if !self.same_constant(part, first) => {}
                        found => break i64::from(found.is_some()),
                    }
                }
            }
            Primitive::Fits => return Ok(self.check_types(first).is_ok().then_some(Word::NIL)),
            Primitive::Misfit => return self.check_types(first).map(|()| None),
            Primitive::Number if self.type_of(first) != 3 => {
                return Err(self.wrong(first, "an atom"));
            }
            Primitive::Read | Primitive::Text if self.type_of(first) <= 1 => {
                return Err(self.wrong(first, "text"));
            }
            Primitive::Length => match self.elements(first) {
                Some(elements) => elements.len() as i64,
                None => return Err(self.wrong(first, "a list")),
            },
            Primitive::Reverse => {
                let Some(mut elements) = self.elements(first) else {
                    return Ok(None);
                };
                elements.reverse();
                return self.list(&elements, last).map(Some);
            }
            Primitive::Number | Primitive::Read => {
                let text = self.text(first)?;
                let is_read = function == Primitive::Read;
                return Ok(
                    match number(if is_read { text.trim_start() } else { &text })? {
                        None if is_read => {
                            return Err(format!("`{text:.40}` is not a number").into());
                        }
                        Some(Ok(int)) => Some(self.store.int(int)),
                        Some(Err(float)) => Some(self.store.float(float)),
                        None => None,
                    },
                );
            }
            Primitive::Raise => return Err(self.text(first)?.into()),
            _ => return self.convert(function, first, last).map(Some),
        };
        Ok(Some(self.store.int(int)))
    }

    fn convert(&mut self, function: Primitive, first: Word, last: Word) -> Result<Word, Cause> {
        let mut parts = Vec::new();
        match function {
            Primitive::Codes | Primitive::Chars => {
                for character in self.text(first)?.chars() {
                    parts.push(match function {
                        Primitive::Codes => self.store.int(u32::from(character).into()),
                        _ => self.atom(character.encode_utf8(&mut [0; 4])),
                    });
                }
            }
            Primitive::Parts if first.arity() == 0 => parts.push(first),
            Primitive::Parts => {
                let name = self.store.name_text(first.name()).to_owned();
                parts.push(self.atom(&name));
                parts.extend_from_slice(self.store.arguments(first));
            }
            Primitive::Compose => {
                return match self.elements(first).as_deref() {
                    Some([name, arguments @ ..]) => self.compose(*name, arguments),
                    _ => Err(self.wrong(first, "a list of a name and its arguments")),
                };
            }
            Primitive::Skeleton => {
                let arity = self
                    .store
                    .as_int(last)
                    .and_then(|arity| u8::try_from(arity).ok());
                for _ in 0..=arity.ok_or_else(|| self.wrong(last, "an arity from 0 to 255"))? {
                    parts.push(self.store.variable());
                }
                parts[0] = self.compose(first, &parts[1..])?;
            }
            Primitive::Join => {
                let mut text = String::new();
                for part in self
                    .elements(first)
                    .ok_or_else(|| self.wrong(first, "a list"))?
                {
                    if matches!(self.type_of(part), 2 | 4) {
                        return Err(self.wrong(part, "an atom or a number"));
                    }
                    text += &self.text(part)?;
                    self.has_room(text.len())?;
                }
                return Ok(self.atom(&text));
            }
            Primitive::Sort | Primitive::Unique => {
                let elements = self
                    .elements(first)
                    .ok_or_else(|| self.wrong(first, "a list"))?;
                let mut places = self.sorted_places(&elements, 0..elements.len());
                if function == Primitive::Unique {
                    places.dedup_by(|later, earlier| {
                        self.order(elements[*earlier], elements[*later]).is_eq()
                    });
                    places.sort_unstable();
                }
                parts.extend(places.into_iter().map(|place| elements[place]));
            }
            Primitive::Tree => {
                let (elements, _) = self.elements_and_tail(first);
                return self.tree(&elements, self.store.as_int(last).unwrap_or(0));
            }
            Primitive::Hexadecimal => {
                let int = self
                    .store
                    .as_int(first)
                    .ok_or_else(|| self.wrong(first, "an integer"))?;
                let sign = if int < 0 { "-" } else { "" };
                return Ok(self.atom(&format!("{sign}{:x}", int.unsigned_abs())));
            }
            _ => {
                let mut text = self.text(first)?;
                if matches!(function, Primitive::Upper | Primitive::Lower) {
                    text = in_case(&text, function == Primitive::Upper);
                }
                return Ok(self.atom(&text));
            }
        }
        self.list(&parts, Word::NIL)
    }

    pub(super) fn type_of(&self, word: Word) -> i64 {
        match word {
            _ if word.arity() > 0 => 4,
            Word::NIL => 2,
            _ if self.store.as_int(word).is_some() => 0,
            _ if self.store.as_float(word).is_some() => 1,
            _ => 3,
        }
    }

    pub(super) fn cell(&self, list: Word) -> [Word; 2] {
        let cell = self.store.arguments(list);
        [self.store.resolve(cell[0]), self.store.resolve(cell[1])]
    }

    pub(super) fn elements(&mut self, list: Word) -> Option<Vec<Word>> {
        let (elements, tail) = self.elements_and_tail(list);
        (tail == Word::NIL).then_some(elements)
    }

    fn elements_and_tail(&mut self, mut list: Word) -> (Vec<Word>, Word) {
        let mut elements = Vec::new();
        while list.key() == CELL.key() {
            let [head, tail] = self.cell(list);
            elements.push(head);
            list = tail;
        }
        self.steps += elements.len() as u64;
        (elements, list)
    }

    fn tree(&mut self, elements: &[Word], first: i64) -> Result<Word, Cause> {
        let (before, [middle, after @ ..]) = elements.split_at(elements.len() / 2) else {
            return Ok(Word::NIL);
        };
        let index = first + before.len() as i64;
        let node = [
            self.tree(before, first)?,
            self.store.int(index),
            *middle,
            self.tree(after, index + 1)?,
        ];
        self.list(&node, Word::NIL)
    }

    fn list(&mut self, elements: &[Word], mut tail: Word) -> Result<Word, Cause> {
        self.has_room(2 * size_of_val(elements))?;
        for &element in elements.iter().rev() {
            tail = self.store.compound(CELL, &[element, tail]);
        }
        Ok(tail)
    }

    /// A value can double at each step, long before the limits are next tested.
    fn has_room(&self, bytes: usize) -> Result<(), Cause> {
        match self.bytes_held() + bytes > self.store.bounds.memory {
            true => Err("the result is larger than the memory limit".into()),
            false => Ok(()),
        }
    }

    fn compose(&mut self, name: Word, arguments: &[Word]) -> Result<Word, Cause> {
        if arguments.is_empty() && name.arity() == 0 {
            return Ok(name);
        }
        if self.type_of(name) != 3 || arguments.len() > Word::MOST_ARGUMENTS {
            return Err(self.wrong(name, "the name of a term of at most 255 arguments"));
        }
        let name = match &*self.text(name)? {
            "[|]" if arguments.len() == 2 => Some(Name::CONS),
            text => self.store.heap.functor_name(self.store.names, text),
        };
        let functor = Word::functor(
            name.ok_or("there are too many different names")?,
            arguments.len(),
        );
        Ok(self.store.compound(functor, arguments))
    }

    fn atom(&mut self, text: &str) -> Word {
        match self.store.names.find(text) {
            Some(name) => Word::atom(name),
            None => self.store.heap.owned_text(text.as_bytes()),
        }
    }

    pub(super) fn character(&self, word: Word) -> Result<char, Cause> {
        let character = match self.store.bytes(word) {
            Some(bytes) => str::from_utf8(bytes)
                .ok()
                .and_then(|text| text.parse().ok()),
            None => {
                (self.store.as_int(word)).and_then(|code| char::from_u32(code.try_into().ok()?))
            }
        };
        character.ok_or_else(|| self.wrong(word, "a character"))
    }

    fn text(&mut self, word: Word) -> Result<String, Cause> {
        let mut text = String::new();
        if let Some(elements) = self.elements(word) {
            let is_code = |&element: &Word| self.type_of(element) == 0;
            if elements.iter().any(is_code) && !elements.iter().all(is_code) {
                return Err(self.wrong(word, "a list of codes or of characters"));
            }
            for element in elements {
                text.push(self.character(element)?);
            }
        } else if let Some(bytes) = self.store.bytes(word) {
            text += str::from_utf8(bytes).map_err(|_| self.wrong(word, "UTF-8"))?;
        } else if word.arity() == 0 {
            text = Term::new(&self.store, word).brief();
        } else {
            return Err(self.wrong(word, "text"));
        }
        self.steps += text.len() as u64;
        Ok(text)
    }

    #[cold]
    pub(super) fn wrong(&self, word: Word, wanted: &str) -> Cause {
        format!("`{}` is not {wanted}", Term::new(&self.store, word).brief()).into()
    }
}
