use dcg::FromTerm;

#[derive(FromTerm)]
#[dcg(rename = "expression")]
enum Expr {
    AddOne(u8),
    #[dcg(rename = "add_one")]
    Successor(u8),
    #[dcg(transparent)]
    Pair(u8, u8),
    #[dcg(transparent, rename = "n")]
    Number(u8),
    #[dcg(rename = "a", rename = "b")]
    Twice,
    #[dcg(skip)]
    Unknown(#[dcg(rename = "x")] u8),
}

#[derive(dcg::IntoTerm)]
union Bits {
    whole: u32,
}

// No error follows from those above.
#[derive(FromTerm)]
struct Program(Vec<Expr>);

fn main() {}
