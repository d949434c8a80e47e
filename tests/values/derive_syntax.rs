//! The derives read every way of writing a definition.

#![deny(warnings)]

use dcg::{FromTerm, IntoTerm};
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::marker::PhantomData;

dcg::dcg! {
    grammar any for words;
    pub term/1;
    term(_) --> [].
}

#[track_caller]
fn round_trip<T>(value: T, expected: &str)
where
    T: IntoTerm + for<'i> FromTerm<'i> + PartialEq + Debug,
{
    let parse = any::term("").bind(0, &value).unique().unwrap();
    assert_eq!(parse.arg(0).to_string(), expected);
    assert_eq!(parse.get::<T>(0).unwrap(), value);
}

#[test]
fn discriminants_with_angle_brackets() {
    const fn sum<const A: u8, const B: u8>() -> u8 {
        A + B
    }
    #[derive(Debug, PartialEq, FromTerm, IntoTerm)]
    #[repr(u8)]
    enum Flag {
        Left = 1 << 2,
        Plain,
        Right = 64 >> 1,
        Call = sum::<7, 8>(),
        r#Pair(u8, u8) = 1 << 1,
        Last = 1 << 6,
    }
    round_trip(
        vec![
            Flag::Left,
            Flag::Plain,
            Flag::Right,
            Flag::Call,
            Flag::Pair(1, 2),
            Flag::Last,
        ],
        "[left,plain,right,call,pair(1,2),last]",
    );
}

#[test]
fn visibilities_and_commas_in_types() {
    #[derive(Debug, PartialEq, FromTerm, IntoTerm)]
    pub(crate) struct Tuple(pub (u8, u8), pub(crate) BTreeMap<u8, u8>, pub(self) u8);
    #[derive(Debug, PartialEq, FromTerm, IntoTerm)]
    struct Named {
        /// A doc comment.
        pub(crate) r#type: std::option::Option<Tuple>,
        #[cfg(false)]
        absent: u8,
    }
    #[derive(Debug, PartialEq, FromTerm, IntoTerm)]
    struct Unit;
    let tuple = Tuple((1, 2), BTreeMap::from([(3, 4)]), 5);
    round_trip(
        Named {
            r#type: Some(tuple),
        },
        "named(some(tuple(1-2,[3-4],5)))",
    );
    round_trip(Unit, "unit");
}

/// A field that stands for any type.
#[derive(Debug, PartialEq)]
struct Mark<T: ?Sized>(PhantomData<T>);

impl<'i, T: ?Sized> FromTerm<'i> for Mark<T> {
    fn from_term(_: dcg::Term<'_, 'i>) -> Result<Self, dcg::Error> {
        Ok(Self(PhantomData))
    }
}

#[test]
fn generics_with_bounds_defaults_and_conditions() {
    #[derive(Debug, PartialEq, FromTerm, IntoTerm)]
    struct Tuple<T: Clone + Into<Option<T>>, const N: usize = 2, U = BTreeMap<u8, u8>>([T; N], U)
    where
        U: Default;
    #[derive(Debug, PartialEq, FromTerm, IntoTerm)]
    enum Tree<T>
    where
        T: std::ops::Add<T, Output = T>,
        fn(T) -> Vec<T>: Copy,
    {
        Leaf(T),
    }
    #[derive(FromTerm)]
    struct Borrowed<'a, 'b: 'a>(&'a str, Mark<fn(u8) -> &'b str>, &'b str);

    round_trip(Tree::Leaf(1_u8), "leaf(1)");
    let value: Tuple<u16> = Tuple([1, 2], BTreeMap::new());
    round_trip(value, "tuple([1,2],[])");
    dcg::dcg! {
        grammar three for words;
        pub words/1;
        words(borrowed(A, x, B)) --> [A, B].
    }
    let Borrowed(first, _, last) = three::words("a b").unique().unwrap().get(0).unwrap();
    assert_eq!((first, last), ("a", "b"));
}

#[test]
fn definitions_that_a_macro_writes() {
    macro_rules! define {
        ($(#[$option:meta])* $outer:vis $name:ident<$lifetime:lifetime>($($inner:vis $field:ty),*) as $functor:literal in $path:path) => {
            #[derive(Debug, PartialEq, FromTerm, IntoTerm)]
            $(#[$option])*
            #[dcg(crate = $path)]
            $outer struct $name($($inner $field),*);

            #[derive(FromTerm)]
            #[dcg(rename = $functor, crate = "::dcg")]
            $outer struct Text<$lifetime> { $outer text: &$lifetime str }
        };
    }
    define!(#[dcg(rename = r"+")] Sum<'t>(u8, pub(crate) Vec<u8>) as "t" in dcg);
    round_trip(Sum(1, vec![2]), "1+[2]");
    dcg::dcg! {
        grammar one for words;
        pub word/1;
        word(t(A)) --> [A].
    }
    assert_eq!(
        one::word("a")
            .unique()
            .unwrap()
            .get::<Text<'_>>(0)
            .unwrap()
            .text,
        "a"
    );
}

trait Phase {
    type Name;
}

#[derive(Debug, PartialEq)]
struct Parsed;

impl Phase for Parsed {
    type Name = String;
}

#[test]
fn associated_types_convert_in_place_of_their_parameter() {
    #[derive(FromTerm, IntoTerm)]
    enum Expr<P: Phase, T> {
        Var(P::Name, T),
        Call(Box<Expr<P, T>>, Vec<<P as Phase>::Name>),
    }
    #[derive(FromTerm, IntoTerm)]
    #[dcg(bound(P::Name))]
    struct Program<P: Phase>(Expr<P, u8>);

    let callee = Box::new(Expr::Var("f".to_owned(), 1));
    let program = Program::<Parsed>(Expr::Call(callee, vec!["x".to_owned()]));
    let parse = any::term("").bind(0, &program).unique().unwrap();
    assert_eq!(parse.arg(0).to_string(), "program(call(var(f,1),[x]))");
    let Program::<Parsed>(back) = parse.get(0).unwrap();
    assert!(matches!(back, Expr::Call(_, names) if names == ["x"]));
}

/// Each variant but the last is nested deeper than a recursive conversion could go.
#[test]
fn a_type_that_holds_itself_is_known_however_it_is_spelled() {
    dcg::dcg! {
        grammar chains for str;
        pub chain/1;
        chain(path(C)) --> "p", chain(C).
        chain(alias(C)) --> "a", chain(C).
        chain(end(chain(7))) --> [].
    }
    let text = "pa".repeat(4_500);
    let mut chain: Chain = chains::chain(&text).unique().unwrap().get(0).unwrap();
    let mut links = 0;
    while let Chain::Path(rest) | Chain::Alias(rest) = chain {
        (chain, links) = (*rest, links + 1);
    }
    assert_eq!(links, 9_000);
    assert!(matches!(chain, Chain::End(namesake) if namesake.0 == 7));
}

#[derive(FromTerm)]
enum Chain {
    Path(std::boxed::Box<self::Chain>),
    Alias(Link),
    End(Box<other::Chain>),
}

type Link = Box<Chain>;

mod other {
    #[derive(dcg::FromTerm)]
    pub struct Chain(pub u8);
}
