//! Checked arithmetic on `i64` and finite `f64`, for `is` and the comparisons.
//!
//! Where `is_prolog`, the few results in which SWI-Prolog departs from Rust are its own.

use super::Solver;
use crate::term::Word;
use crate::value::Term;
use dcg_grammar::Comparison;
use std::borrow::Cow;
use std::cmp::Ordering;

pub(super) type Cause = Cow<'static, str>;

const OVERFLOW: Cause = Cow::Borrowed("arithmetic overflow");
const BY_ZERO: Cause = Cow::Borrowed("division by zero");
const UNDEFINED: Cause = Cow::Borrowed("the result is undefined");

#[derive(Clone, Copy)]
enum Number {
    Int(i64),
    Float(f64),
}

use Number::{Float, Int};

impl Solver<'_> {
    /// The value of a ground expression.
    pub(super) fn evaluate(&mut self, expression: Word, is_prolog: bool) -> Result<Word, Cause> {
        Ok(match self.number(expression, is_prolog)? {
            Int(value) => self.store.int(value),
            Float(value) => self.store.float(value),
        })
    }

    pub(super) fn compare(
        &mut self,
        how: Comparison,
        a: Word,
        b: Word,
        is_prolog: bool,
    ) -> Result<bool, Cause> {
        let (a, b) = (self.number(a, is_prolog)?, self.number(b, is_prolog)?);
        if a.float().is_nan() || b.float().is_nan() {
            return Ok(how == Comparison::NotEqual);
        }
        Ok(how.holds(match (a, b) {
            (Int(_), Float(_)) | (Float(_), Int(_)) if is_prolog => {
                Float(a.float()).order(Float(b.float()))
            }
            _ => a.order(b),
        }))
    }

    fn constant(&self, word: Word) -> Option<Number> {
        let word = self.store.resolve(word);
        (self.store.as_int(word).map(Int)).or_else(|| self.store.as_float(word).map(Float))
    }

    fn number(&mut self, expression: Word, is_prolog: bool) -> Result<Number, Cause> {
        // The functions being applied, each with its first argument where that is done.
        let mut open: Vec<(Word, Option<Number>)> = Vec::new();
        let mut word = expression;
        loop {
            self.steps += 1;
            if self.is_exhausted() {
                return Err(OVERFLOW);
            }
            word = self.store.resolve(word);
            let mut value = match *self.store.arguments(word) {
                [] if let Some(number) = self.constant(word) => number,
                [a, b] if let (Some(a), Some(b)) = (self.constant(a), self.constant(b)) => {
                    self.apply(word, Some(a), b, is_prolog)?
                }
                [first] | [first, _] => {
                    open.push((word, None));
                    word = first;
                    continue;
                }
                _ => return Err(self.not_a_number(word)),
            };
            loop {
                match open.pop() {
                    None => return Ok(value),
                    Some((function, None)) if function.arity() == 2 => {
                        open.push((function, Some(value)));
                        word = self.store.arguments(function)[1];
                        break;
                    }
                    Some((function, first)) => {
                        value = self.apply(function, first, value, is_prolog)?
                    }
                }
            }
        }
    }

    fn apply(
        &self,
        function: Word,
        first: Option<Number>,
        last: Number,
        is_prolog: bool,
    ) -> Result<Number, Cause> {
        let name = self.store.name_text(function.name());
        if last.float().is_nan() || first.is_some_and(|first| first.float().is_nan()) {
            return Err(UNDEFINED);
        }
        let result = match first {
            _ if is_prolog && let Some(number) = as_in_prolog(name, first, last) => {
                Some(Ok(number))
            }
            Some(first) => binary(name, first, last),
            None => unary(name, last),
        };
        match result.ok_or_else(|| self.not_a_number(function))?? {
            Float(value) if value.is_nan() => Err(UNDEFINED),
            Float(value) if value.is_infinite() => Err(OVERFLOW),
            number => Ok(number),
        }
    }

    #[cold]
    fn not_a_number(&self, word: Word) -> Cause {
        if word.arity() > 0 {
            let name = self.store.name_text(word.name());
            return format!("`{name}/{}` is not an arithmetic function", word.arity()).into();
        }
        let mut shown = Term::new(&self.store, word).to_string();
        shown.truncate(shown.floor_char_boundary(40));
        format!("`{shown}` is not a number").into()
    }
}

impl Number {
    fn float(self) -> f64 {
        match self {
            Int(value) => value as f64,
            Float(value) => value,
        }
    }

    /// Exact, also between a float and an integer that no float equals.
    fn order(self, other: Self) -> Ordering {
        let whole = |number: Self| match number {
            Int(value) => i128::from(value),
            Float(value) => value as i128,
        };
        let rough = self.float().partial_cmp(&other.float());
        (rough.unwrap_or(Ordering::Equal)).then_with(|| whole(self).cmp(&whole(other)))
    }
}

fn checked(value: Option<i64>) -> Result<Number, Cause> {
    value.map(Int).ok_or(OVERFLOW)
}

/// `None` where SWI-Prolog has the usual result.
fn as_in_prolog(name: &str, first: Option<Number>, last: Number) -> Option<Number> {
    Some(match (name, first, last) {
        (_, Some(Int(_)), Int(_)) => return None,
        ("sign", None, Float(0.0)) => Float(0.0),
        ("^" | "**", Some(_), Int(0) | Float(0.0)) | ("^" | "**", Some(Int(1)), _) => Int(1),
        ("^" | "**", Some(Int(0)), Float(power)) if power > 0.0 => Int(0),
        ("min" | "max", Some(first), _) => match first.float().total_cmp(&last.float()) {
            Ordering::Equal => Float(first.float()),
            order if order.is_lt() == (name == "min") => first,
            _ => last,
        },
        _ => return None,
    })
}

/// `None` where there is no such function.
fn unary(name: &str, x: Number) -> Option<Result<Number, Cause>> {
    let whole = |value: f64| checked(i64::try_from(value as i128).ok());
    Some(match (name, x) {
        ("+", _) | ("truncate" | "round" | "floor" | "ceiling", Int(_)) => Ok(x),
        ("-", Int(x)) => checked(x.checked_neg()),
        ("-", Float(x)) => Ok(Float(-x)),
        ("\\", Int(x)) => Ok(Int(!x)),
        ("\\", Float(_)) => Err(needs_integers(name)),
        ("abs", Int(x)) => checked(x.checked_abs()),
        ("abs", Float(x)) => Ok(Float(x.abs())),
        ("sign", Int(x)) => Ok(Int(x.signum())),
        ("sign", Float(x)) => Ok(Float(if x == 0.0 { x } else { x.signum() })),
        ("sqrt", _) => Ok(Float(x.float().sqrt())),
        ("float", _) => Ok(Float(x.float())),
        ("truncate", Float(x)) => whole(x.trunc()),
        ("round", Float(x)) => whole(x.round()),
        ("floor", Float(x)) => whole(x.floor()),
        ("ceiling", Float(x)) => whole(x.ceil()),
        _ => return None,
    })
}

fn binary(name: &str, x: Number, y: Number) -> Option<Result<Number, Cause>> {
    let (a, b) = (x.float(), y.float());
    Some(match (name, x, y) {
        ("/" | "//" | "div" | "mod" | "rem", ..) if b == 0.0 => Err(BY_ZERO),
        ("^" | "**", ..) if a == 0.0 && b < 0.0 => Err(BY_ZERO),
        ("min", ..) => Ok(if x.order(y).is_le() { x } else { y }),
        ("max", ..) => Ok(if x.order(y).is_ge() { x } else { y }),
        (_, Int(x), Int(y)) if let Some(result) = on_integers(name, x, y) => checked(result),
        ("+", ..) => Ok(Float(a + b)),
        ("-", ..) => Ok(Float(a - b)),
        ("*", ..) => Ok(Float(a * b)),
        ("/", ..) => Ok(Float(a / b)),
        ("^" | "**", ..) => Ok(Float(a.powf(b))),
        _ => on_integers(name, 1, 1).map(|_| Err(needs_integers(name)))?,
    })
}

/// `None` where the result is no integer, and `Some(None)` on overflow. `y` is no zero divisor.
fn on_integers(name: &str, x: i64, y: i64) -> Option<Option<i64>> {
    let rounds_up = || x.wrapping_rem(y) != 0 && (x < 0) != (y < 0);
    Some(match name {
        "+" => x.checked_add(y),
        "-" => x.checked_sub(y),
        "*" => x.checked_mul(y),
        "/" if x.wrapping_rem(y) == 0 => x.checked_div(y),
        "//" => x.checked_div(y),
        "div" => x.checked_div(y).map(|q| q - i64::from(rounds_up())),
        "rem" => Some(x.wrapping_rem(y)),
        "mod" => Some(x.wrapping_rem(y) + if rounds_up() { y } else { 0 }),
        "^" | "**" if x.unsigned_abs() == 1 => Some(if y % 2 == 0 { 1 } else { x }),
        "^" | "**" if y >= 0 => x.checked_pow(y.min(64) as u32),
        "<<" => shift_left(x, y),
        ">>" => shift_left(x, y.saturating_neg()),
        "/\\" => Some(x & y),
        "\\/" => Some(x | y),
        "xor" => Some(x ^ y),
        _ => return None,
    })
}

fn shift_left(x: i64, places: i64) -> Option<i64> {
    if places < 0 {
        return Some(x >> places.unsigned_abs().min(63));
    }
    i64::try_from(i128::from(x) << places.min(64)).ok()
}

fn needs_integers(name: &str) -> Cause {
    format!("`{name}` takes integers, not floats").into()
}
