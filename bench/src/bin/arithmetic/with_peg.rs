use crate::Expr;

peg::parser! {
    pub grammar arithmetic() for str {
        pub rule expr() -> Expr = precedence! {
            a:(@) "+" b:@ { Expr::Add(Box::new(a), Box::new(b)) }
            a:(@) "-" b:@ { Expr::Subtract(Box::new(a), Box::new(b)) }
            --
            a:(@) "*" b:@ { Expr::Multiply(Box::new(a), Box::new(b)) }
            --
            digits:$(['0'..='9']+) { Expr::Number(digits.parse().unwrap()) }
            "(" inner:expr() ")" { inner }
        }
    }
}
