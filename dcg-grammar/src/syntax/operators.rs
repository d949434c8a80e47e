//! The operators that terms are read and written with: ISO Prolog's, and a few common ones.

/// Where an operator stands, and which operands may have its own priority (`y`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
}

/// Declares the table both as a list and as a `match`, since printing looks up every functor.
macro_rules! operators {
    ($($arity:literal $priority:literal $fixity:ident: $($name:literal)+;)+) => {
        /// Priority, fixity and name. A lower priority binds tighter.
        pub const OPERATORS: &[(u16, Fixity, &str)] =
            &[$($(($priority, Fixity::$fixity, $name)),+),+];

        /// The operator that a functor is written as.
        pub fn operator(name: &str, arity: usize) -> Option<(u16, Fixity)> {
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
