//! A grammar as bytes, so that the macro embeds it as one literal.
//!
//! The bytes are written and read by the same release, and are never stored. What only the
//! compiler needs is left out: spans, and the names of most variables.

use crate::{
    Call, GoalId, Grammar, Item, Measure, Name, Names, Nonterminal, NonterminalId, NonterminalKind,
    Operand, Operator, Origin, Rule, RuleId, RuleTerm, SkipId, TerminalId, TokenId, Variable,
};

/// A value that can be written as bytes and read back.
pub trait Code: Sized {
    fn put(&self, out: &mut Vec<u8>);
    fn take(bytes: &mut &[u8]) -> Self;

    /// The bytes that [`decode`](Self::decode) takes.
    fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.put(&mut bytes);
        bytes
    }

    fn decode(mut bytes: &[u8]) -> Self {
        Self::take(&mut bytes)
    }
}

/// Seven bits a byte, low bits first.
impl Code for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    #[inline]
    fn take(bytes: &mut &[u8]) -> Self {
        let (mut value, mut shift) = (0, 0);
        while let Some(&byte) = bytes.split_off_first() {
            value |= Self::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
            shift += 7;
        }
        value
    }
}

/// Codes each type as the number that it converts to and from.
macro_rules! numbers {
    ($($type:ty: |$value:ident| $to:expr, |$number:ident| $from:expr;)*) => {$(
        impl Code for $type {
            fn put(&self, out: &mut Vec<u8>) {
                let $value = *self;
                ($to as u64).put(out);
            }

            #[inline]
            fn take(bytes: &mut &[u8]) -> Self {
                let $number = u64::take(bytes);
                $from
            }
        }
    )*};
}

numbers! {
    bool: |value| value, |number| number != 0;
    u8: |value| value, |number| number as Self;
    u16: |value| value, |number| number as Self;
    u32: |value| value, |number| number as Self;
    i64: |value| value, |number| number as Self;
    usize: |value| value, |number| number as Self;
    Name: |id| id.0, |number| Self(number as u32);
    Variable: |id| id.0, |number| Self(number as u32);
    NonterminalId: |id| id.0, |number| Self(number as u32);
    TerminalId: |id| id.0, |number| Self(number as u32);
    TokenId: |id| id.0, |number| Self(number as u32);
    SkipId: |id| id.0, |number| Self(number as u32);
    GoalId: |id| id.0, |number| Self(number as u32);
    RuleId: |id| id.0, |number| Self(number as u32);
}

/// Codes each struct as the fields that are listed. Those after a `;` are left out.
#[macro_export]
macro_rules! structs {
    ($($type:ident { $($field:ident),* $(; $($omitted:ident),*)? })*) => {$(
        impl Code for $type {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn take(bytes: &mut &[u8]) -> Self {
                Self { $($field: Code::take(bytes),)* $($($omitted: Default::default(),)*)? }
            }
        }
    )*};
}

pub use structs;

structs! {
    Grammar {
        input, reads_codes, names, nonterminals, terminals, tokens, skip_sets, default_skip, terminal_skips,
        goals, rules, entries, verbatim_entries, is_open_ended, has_regions, cycle_bound, operands,
        operators, written_rules
    }
    Operator { rule, level, forbids_chains }
    Operand { nonterminal, wholes, operators }
    Nonterminal { name, arity, kind, label, has_reach, has_indent }
    Call { nonterminal, arguments }
    Origin { number; span }
}

/// Codes each enum as a tag and the fields of that variant.
#[macro_export]
macro_rules! enums {
    ($($type:ident {
        $($tag:literal $variant:ident $(($($part:ident),*))? $({$($field:ident),*})?),*
    })*) => {$(
        impl Code for $type {
            fn put(&self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$variant $(($($part),*))? $({$($field),*})? => {
                        out.push($tag);
                        $($($part.put(out);)*)?
                        $($($field.put(out);)*)?
                    })*
                }
            }

            fn take(bytes: &mut &[u8]) -> Self {
                match u8::take(bytes) {
                    $($tag => {
                        $($(let $part = Code::take(bytes);)*)?
                        $($(let $field = Code::take(bytes);)*)?
                        Self::$variant $(($($part),*))? $({$($field),*})?
                    })*
                    _ => unreachable!("the macro and the runtime are of one release"),
                }
            }
        }
    )*};
}

pub use enums;

enums! {
    NonterminalKind { 0 Written, 1 Clause, 2 Alternatives, 3 Repetition, 4 Derived, 5 Once, 6 Guard(measure) }
    Measure { 0 Ground, 1 List, 2 Count, 3 Progress, 4 Never }
    RuleTerm { 0 Variable(id), 1 Atom(name), 2 Int(value), 3 Float(bits), 4 Compound(name, arguments) }
    Item {
        0 Call(call), 1 Terminal(id, value), 2 Goal(id, arguments), 3 SpanStart(start),
        4 SpanEnd(bounds), 5 Gap(skips, start), 6 Indent(text), 7 RegionStart(terms), 8 RegionEnd(skips, outer)
    }
}

static NO_NAMES: Vec<Option<Name>> = Vec::new();

impl Code for Rule {
    fn put(&self, out: &mut Vec<u8>) {
        self.head.put(out);
        self.body.put(out);
        // Only a message about a goal shows them.
        let has_goal = self.body.iter().any(|item| matches!(item, Item::Goal(..)));
        self.variables.len().put(out);
        if has_goal { &self.variables } else { &NO_NAMES }.put(out);
        self.origin.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let (head, body, count) = (Code::take(bytes), Code::take(bytes), Code::take(bytes));
        let mut variables = Vec::take(bytes);
        variables.resize(count, None);
        Self {
            head,
            body,
            variables,
            precedence: None,
            origin: Code::take(bytes),
        }
    }
}

impl Code for Names {
    fn put(&self, out: &mut Vec<u8>) {
        self.interned().count().put(out);
        for text in self.interned() {
            put_text(text, out);
        }
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let mut names = Self::default();
        for _ in 0..usize::take(bytes) {
            names.intern(&take_text(bytes));
        }
        names
    }
}

impl Code for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_text(self, out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        take_text(bytes).into_owned()
    }
}

fn put_text(text: &str, out: &mut Vec<u8>) {
    text.len().put(out);
    out.extend_from_slice(text.as_bytes());
}

fn take_text<'a>(bytes: &mut &'a [u8]) -> std::borrow::Cow<'a, str> {
    let length = usize::take(bytes);
    String::from_utf8_lossy(bytes.split_off(..length).unwrap_or_default())
}

impl<T: Code> Code for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        for index in 0..self.len() {
            self.as_slice()[index].put(out);
        }
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let length = usize::take(bytes);
        let mut items = Self::with_capacity(length);
        for _ in 0..length {
            items.push(T::take(bytes));
        }
        items
    }
}

impl<T: Code> Code for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        if let Some(value) = self {
            value.put(out);
        }
    }

    fn take(bytes: &mut &[u8]) -> Self {
        bool::take(bytes).then(|| T::take(bytes))
    }
}

impl<A: Code, B: Code> Code for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        (A::take(bytes), B::take(bytes))
    }
}

impl Code for std::ops::Range<u32> {
    fn put(&self, out: &mut Vec<u8>) {
        (self.start, self.end).put(out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        u32::take(bytes)..u32::take(bytes)
    }
}

impl<T: Code> Code for [T; 2] {
    fn put(&self, out: &mut Vec<u8>) {
        for element in self {
            element.put(out);
        }
    }

    fn take(bytes: &mut &[u8]) -> Self {
        [T::take(bytes), T::take(bytes)]
    }
}
