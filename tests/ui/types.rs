#[derive(dcg::FromTerm)]
pub enum Expr<'a> { Num(i64), Name(&'a str), Neg(Box<Expr<'a>>), Call(&'a str, Vec<Expr<'a>>), Custom(Custom) }
pub struct Custom;
impl<'i> dcg::FromTerm<'i> for Custom {
    fn from_term(_: dcg::Term<'_, 'i>) -> Result<Self, dcg::Error> { Ok(Self) }
}
dcg::dcg! { grammar misspelt for str; pub e(Expr<'_>); token n: i64 = "[0-9]+";
    e(num(N)) --> n(N).
    e(negg(A)) --> "-", e(A).
}
dcg::dcg! { grammar arity for str; pub e(Expr<'_>); token n: i64 = "[0-9]+";
    e(num(N)) --> n(N).
    e(neg(A, A)) --> "-", e(A).
}
dcg::dcg! { grammar field for str; pub e(Expr<'_>); token word = "[a-z]+";
    e(num(W)) --> word(W).
}
dcg::dcg! { grammar deep for str; pub e(Expr<'_>); token word = "[a-z]+";
    e(call(F, As)) --> word(F), "(", separated(argument, ",", As), ")".
    argument(A) --> inner(A).
    inner(nam(W)) --> word(W).
}

fn main() {}
