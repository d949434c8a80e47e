//! The operators that terms are read and written with: ISO Prolog's, and a few common ones.

/// Where an operator stands, and which operands may have its own priority (`y`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

impl Fixity {
    /// From the second argument of `op/3`, such as `xfy`.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "xfx" => Self::Xfx,
            "xfy" => Self::Xfy,
            "yfx" => Self::Yfx,
            "fy" => Self::Fy,
            "fx" => Self::Fx,
            "xf" => Self::Xf,
            "yf" => Self::Yf,
            _ => return None,
        })
    }

    /// Whether there is an operand before the operator, and whether there is one after it.
    pub fn sides(self) -> (bool, bool) {
        (
            !matches!(self, Self::Fy | Self::Fx),
            !matches!(self, Self::Xf | Self::Yf),
        )
    }
}

/// One call of `op/3` in a file. Priority 0 removes the operator.
#[derive(Clone, Debug)]
pub struct Operator {
    pub priority: u16,
    pub fixity: Fixity,
    pub name: String,
}

/// What SWI-Prolog has besides [`OPERATORS`], but for the `.` of its dicts. Prolog text is read with
/// these too. Terms are not written with them, so that a grammar's `table(X)` stays as it is.
pub const SWI_OPERATORS: &[(u16, Fixity, &str)] = &[
    (1200, Fixity::Xfx, "=>"),
    (1150, Fixity::Fx, "discontiguous"),
    (1150, Fixity::Fx, "dynamic"),
    (1150, Fixity::Fx, "initialization"),
    (1150, Fixity::Fx, "meta_predicate"),
    (1150, Fixity::Fx, "module_transparent"),
    (1150, Fixity::Fx, "multifile"),
    (1150, Fixity::Fx, "public"),
    (1150, Fixity::Fx, "table"),
    (1150, Fixity::Fx, "thread_initialization"),
    (1150, Fixity::Fx, "thread_local"),
    (1150, Fixity::Fx, "volatile"),
    (800, Fixity::Xfx, ":="),
    (700, Fixity::Xfx, ":<"),
    (700, Fixity::Xfx, ">:<"),
    (700, Fixity::Xfx, "=@="),
    (700, Fixity::Xfx, "\\=@="),
    (700, Fixity::Xfx, "as"),
    (400, Fixity::Yfx, "rdiv"),
    (1, Fixity::Fx, "$"),
];

/// The operator that a functor is written as, given a file's own in the order of their directives.
pub(super) fn operator(own: &[Operator], name: &str, arity: usize) -> Option<(u16, Fixity)> {
    let with_sides = |sides: (bool, bool)| {
        let mut declared = own.iter().rev();
        match declared.find(|each| each.name == name && each.fixity.sides() == sides) {
            Some(each) => (each.priority > 0).then_some((each.priority, each.fixity)),
            None => standard(name, arity).filter(|_| sides.1),
        }
    };
    match arity {
        _ if own.is_empty() => standard(name, arity),
        1 => with_sides((false, true)).or_else(|| with_sides((true, false))),
        2 => with_sides((true, true)),
        _ => None,
    }
}

/// Declares the table both as a list and as a `match`, since printing looks up every functor.
macro_rules! operators {
    ($($arity:literal $priority:literal $fixity:ident: $($name:literal)+;)+) => {
        /// Priority, fixity and name. A lower priority binds tighter.
        pub const OPERATORS: &[(u16, Fixity, &str)] =
            &[$($(($priority, Fixity::$fixity, $name)),+),+];

        fn standard(name: &str, arity: usize) -> Option<(u16, Fixity)> {
            match (arity, name) {
                $(($arity, $($name)|+) => Some(($priority, Fixity::$fixity)),)+
                _ => None,
            }
        }
    };
}

operators! {
    2 1200 Xfx: ":-" "-->";
    1 1200 Fx: ":-" "?-";
    2 1105 Xfy: "|";
    2 1100 Xfy: ";";
    2 1050 Xfy: "->" "*->";
    2 1000 Xfy: ",";
    1 900 Fy: "\\+";
    2 700 Xfx: "=" "\\=" "==" "\\==" "@<" "@>" "@=<" "@>=" "=.." "is";
    2 700 Xfx: "=:=" "=\\=" "<" ">" "=<" ">=";
    2 600 Xfy: ":";
    2 500 Yfx: "+" "-" "/\\" "\\/";
    2 400 Yfx: "*" "/" "//" "mod" "rem" "div" "xor" "<<" ">>";
    2 200 Xfx: "**";
    2 200 Xfy: "^";
    1 200 Fy: "-" "+" "\\";
}
