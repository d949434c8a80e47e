//! The operator tables of the two dialects. `,` and `|` are the parser's own.

use crate::syntax::Dialect;
use dcg_grammar::{Name, Names};

/// The priority of a whole clause.
pub(super) const TOP: u32 = 1200;

const SHARED: &[(u32, &str, &str)] = &[
    (1200, "xfx", "--> :-"),
    (1200, "fx", ":- ?-"),
    (1050, "xfy", "-> *->"),
    (700, "xfx", "= == < > =< >= is =:= =.."),
    (500, "yfx", "+ - xor"),
    (400, "yfx", "* / mod rem div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^ :"),
    (200, "fy", "- +"),
];

const PROLOG: &[(u32, &str, &str)] = &[
    (
        1150,
        "fx",
        "dynamic discontiguous table multifile meta_predicate initialization",
    ),
    (900, "fy", r"\+"),
    (700, "xfx", r"\= \== =\= @< @> @=< @>= =@= \=@= as"),
    (500, "yfx", r"/\ \/"),
    (400, "yfx", "//"),
    (200, "fy", r"\"),
];

const RUST: &[(u32, &str, &str)] = &[
    (950, "xfy", "=>"),
    (900, "fy", "!"),
    (700, "xfx", "!= <="),
    (500, "yfx", "&"),
    (400, "yfx", "%"),
    (250, "yfx", "@"),
    (200, "fy", "^"),
    (150, "xfx", "..= .."),
];

/// A priority, and the most that the operand on each side may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operator {
    pub priority: u32,
    pub left: u32,
    pub right: u32,
}

/// The ways in which one name is an operator.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

/// By name.
#[derive(Clone, Debug, Default)]
pub(super) struct Operators(Vec<Roles>);

impl Operators {
    pub fn standard(dialect: Dialect, names: &mut Names) -> Self {
        let own = match dialect {
            Dialect::Rust => RUST,
            Dialect::Prolog => PROLOG,
        };
        let mut operators = Self::default();
        for &(priority, shape, spellings) in SHARED.iter().chain(own) {
            for spelling in spellings.split(' ') {
                operators.define(priority, shape, names.intern(spelling));
            }
        }
        operators
    }

    /// As Prolog's `op/3`: priority 0 removes. False where there is no such shape.
    pub fn define(&mut self, priority: u32, shape: &str, name: Name) -> bool {
        if self.0.len() <= name.index() {
            self.0.resize(name.index() + 1, Roles::default());
        }
        let roles = &mut self.0[name.index()];
        let role = match shape {
            "fx" | "fy" => &mut roles.prefix,
            "xfx" | "xfy" | "yfx" => &mut roles.infix,
            "xf" | "yf" => &mut roles.postfix,
            _ => return false,
        };
        *role = (priority > 0).then(|| Operator {
            priority,
            left: priority - u32::from(shape.starts_with('x')),
            right: priority - u32::from(shape.ends_with('x')),
        });
        true
    }

    pub fn roles(&self, name: Name) -> Option<&Roles> {
        self.0.get(name.index())
    }
}
