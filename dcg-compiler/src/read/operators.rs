//! The operator tables of the two dialects. `,` and `|` are the parser's own.

use crate::syntax::Dialect;
use dcg_grammar::syntax::{Fixity, OPERATORS, SWI_OPERATORS};
use dcg_grammar::{Name, Names};

/// The priority of a whole clause.
pub(super) const TOP: u32 = 1200;

const RUST: &[(u32, &str, &str)] = &[
    (1200, "xfx", "--> :-"),
    (1200, "fx", ":- ?-"),
    (1050, "xfy", "-> *->"),
    (950, "xfy", "=>"),
    (900, "fy", "!"),
    (700, "xfx", "= == < > =< >= is =:= =.. != <="),
    (500, "yfx", "+ - xor &"),
    (400, "yfx", "* / mod rem div << >> %"),
    (250, "yfx", "@"),
    (200, "xfx", "**"),
    (200, "xfy", "^ :"),
    (200, "fy", "- + ^"),
    (150, "xfx", "..= .."),
];

/// Those of `library(clpfd)`, so that a program beside the grammar can be read.
pub(super) const CONSTRAINTS: &[(u32, &str, &str)] = &[
    (760, "yfx", "#<==>"),
    (750, "xfy", "#==>"),
    (750, "yfx", "#<=="),
    (740, "yfx", r"#\/"),
    (730, "yfx", r"#\"),
    (720, "yfx", r"#/\"),
    (710, "fy", r"#\"),
    (700, "xfx", r"#> #< #>= #=< #= #\= in ins"),
    (450, "xfx", ".."),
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
        let mut operators = Self::default();
        if dialect == Dialect::Rust {
            operators.define_all(RUST, names);
            return operators;
        }
        for &(priority, fixity, name) in OPERATORS.iter().chain(SWI_OPERATORS) {
            if !matches!(name, "," | ";" | "|") {
                operators.define(priority.into(), fixity, names.intern(name));
            }
        }
        operators
    }

    pub fn define_all(&mut self, table: &[(u32, &str, &str)], names: &mut Names) {
        for &(priority, fixity, spellings) in table {
            let fixity = Fixity::named(fixity).expect("the tables name fixities");
            for spelling in spellings.split(' ') {
                self.define(priority, fixity, names.intern(spelling));
            }
        }
    }

    /// As Prolog's `op/3`: priority 0 removes.
    pub fn define(&mut self, priority: u32, fixity: Fixity, name: Name) {
        if self.0.len() <= name.index() {
            self.0.resize(name.index() + 1, Roles::default());
        }
        let roles = &mut self.0[name.index()];
        let role = match fixity.sides() {
            (false, _) => &mut roles.prefix,
            (true, true) => &mut roles.infix,
            (true, false) => &mut roles.postfix,
        };
        *role = (priority > 0).then(|| Operator {
            priority,
            left: priority - u32::from(!matches!(fixity, Fixity::Yfx | Fixity::Yf)),
            right: priority - u32::from(!matches!(fixity, Fixity::Xfy | Fixity::Fy)),
        });
    }

    pub fn roles(&self, name: Name) -> Option<&Roles> {
        self.0.get(name.index())
    }
}
