//! Terms to Rust values and back, and the view of a term.

use dcg::{Builder, Built, Error, ErrorKind, FromTerm, IntoTerm, Term, View, dcg};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::fmt::Debug;
use std::rc::Rc;

dcg! {
    grammar echo for words;
    pub same/2, sample/1;

    same(X, X) --> [].
    sample(f(X, [a, 2 | Y], X, 1.5, [], Y)) --> [open].
    sample(pair(W, 7)) --> [word, W].
    sample([1, two, 3.0]) --> [list].
    sample((1, two, 3.0)) --> [commas].
    sample([a | _]) --> [partial].
}

dcg! {
    grammar names for str;
    pub name/3;
    token word = r"[a-z]+";

    name(W, Upper, Tail) --> word(W),
        { Upper = |W: &str| W.to_uppercase() },
        { Tail = |W: &str| &W[1..] }.
}

/// Checks the term of `value`, and that the term converts back to it.
#[track_caller]
fn round_trip<T>(value: T, term: &str)
where
    T: IntoTerm + for<'i> FromTerm<'i> + PartialEq + Debug,
{
    let parse = echo::same("").bind(0, &value).unique().unwrap();
    assert_eq!(parse.arg(1).to_string(), term);
    assert_eq!(parse.get::<T>(1).unwrap(), value);
}

/// The message for the term of `value`, which must not fit `T`.
#[track_caller]
fn mismatch<T: for<'i> FromTerm<'i> + Debug>(value: impl IntoTerm) -> String {
    let parse = echo::same("").bind(0, value).unique().unwrap();
    let error = parse.get::<T>(1).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conversion);
    error.to_string()
}

#[test]
fn scalars() {
    round_trip(-5_i8, "-5");
    round_trip(i64::MIN, "-9223372036854775808");
    round_trip(1_u128 << 62, "4611686018427387904");
    round_trip(0.25_f32, "0.25");
    round_trip(1e21, "1.0e+21");
    round_trip(true, "true");
    round_trip('字', "字");
    round_trip(String::from("New York"), "'New York'");
    round_trip(String::from("[]"), "'[]'");
    round_trip(Rc::<str>::from(""), "''");
    round_trip((), "[]");
}

#[test]
fn containers() {
    round_trip(vec![vec![1, 2], vec![]], "[[1,2],[]]");
    round_trip(vec![1_u8, 2], "[1,2]");
    round_trip([b'G', 0xff], r"'G\xFF\'");
    round_trip(VecDeque::from([Some(Box::new(1)), None]), "[some(1),none]");
    round_trip(BTreeSet::from(['b', 'a']), "[a,b]");
    round_trip(BTreeMap::from([(1, true), (2, false)]), "[1-true,2-false]");
    round_trip(HashMap::from([('k', 0.5)]), "[k-0.5]");
    round_trip(3_usize..8, "3-8");
    round_trip((1,), "[1]");
    round_trip(((1, 2), 3), "1-2-3");
    round_trip((1, (2, 3), (4, 5), 6), "1-(2-3)-(4-5)-6");
}

#[test]
fn a_tuple_takes_any_compound_or_list_of_its_size() {
    let sample = |text| echo::sample(text).unique().unwrap();
    assert_eq!(sample("word dog").get::<(&str, u8)>(0), Ok(("dog", 7)));
    for text in ["list", "commas"] {
        assert_eq!(
            sample(text).get::<(f64, &str, f64)>(0),
            Ok((1.0, "two", 3.0))
        );
    }
    assert!(sample("list").get::<(i64, Vec<String>)>(0).is_err());
}

#[derive(Debug, PartialEq, FromTerm, IntoTerm)]
enum Expr {
    Zero,
    AddOne(Box<Expr>),
    #[dcg(rename = "+")]
    Sum(Box<Expr>, Box<Expr>),
    #[dcg(rename = "+")]
    Plus(Box<Expr>),
    HTTPCall {
        r#type: String,
        arguments: Vec<Expr>,
    },
    #[dcg(transparent)]
    Number(i64),
}

#[derive(Debug, PartialEq, FromTerm, IntoTerm)]
struct Tagged<T, const N: usize>
where
    T: Copy,
{
    tag: Id,
    values: [T; N],
    end: EndMark,
}

#[derive(Debug, PartialEq, FromTerm, IntoTerm)]
#[dcg(transparent)]
struct Id(u32);

#[derive(Debug, PartialEq, FromTerm, IntoTerm)]
struct EndMark;

#[test]
fn derived_forms() {
    let one = || Box::new(Expr::Number(1));
    round_trip(Expr::AddOne(Box::new(Expr::Zero)), "add_one(zero)");
    round_trip(Expr::Sum(one(), Box::new(Expr::Plus(one()))), "1+ +1");
    let call = Expr::HTTPCall {
        r#type: "get".into(),
        arguments: vec![Expr::Zero],
    };
    round_trip(call, "http_call(get,[zero])");
    let tagged = Tagged {
        tag: Id(4),
        values: ['a', 'b'],
        end: EndMark,
    };
    round_trip(tagged, "tagged(4,[a,b],end_mark)");
}

#[test]
fn matched_input_converts_to_a_unit_variant() {
    let input = String::from("word zero");
    let parse = echo::sample(&*input).unique().unwrap();
    assert_eq!(parse.get::<(Expr, Id)>(0), Ok((Expr::Zero, Id(7))));
}

#[test]
fn text_borrows_from_the_input_and_outlives_the_parse() {
    #[derive(FromTerm)]
    struct Pair<'a, T>(&'a str, T);

    let input = String::from("word dog");
    let Pair(word, 7) = echo::sample(&*input).unique().unwrap().get(0).unwrap() else {
        panic!("the number is 7");
    };
    assert!(std::ptr::eq(word, &input[5..]));
}

#[test]
fn computed_text_is_owned_unless_it_is_part_of_the_input() {
    let parse = names::name("dog").unique().unwrap();
    assert_eq!(parse.get::<&str>(2), Ok("og"));
    assert!(matches!(parse.get(0), Ok(Cow::<str>::Borrowed("dog"))));
    assert_eq!(parse.get::<Cow<'_, str>>(1).unwrap(), "DOG");
    let error = parse.get::<&str>(1).unwrap_err().to_string();
    assert!(error.contains("use `String` or `Cow<str>`"), "{error}");
}

#[test]
fn a_mismatch_names_the_term_the_type_and_its_variants() {
    assert_eq!(
        mismatch::<Vec<Expr>>([Some(1)]),
        "cannot convert `some(1)` to `Expr`: \
         expected zero, add_one/1, +/2, +/1, http_call/2 or what `Number` holds"
    );
    assert_eq!(
        mismatch::<u8>(256),
        "cannot convert `256` to `u8`: expected an integer from 0 to 255"
    );
    assert_eq!(
        mismatch::<Vec<Option<String>>>("dog"),
        "cannot convert `dog` to `Vec<Option<String>>`: expected a list"
    );
    assert!(mismatch::<i64>(1.0).contains("expected an integer"));
    assert!(mismatch::<f32>(1e300).contains("within its range"));
    assert!(mismatch::<String>(b"\xff").contains("UTF-8"));
    assert!(mismatch::<[i64; 2]>([1]).contains("a list of length 2"));
    assert!(mismatch::<char>(vec![0; 100_000]).len() < 300);
}

#[test]
fn what_is_unbound_does_not_convert() {
    let error = echo::same("").unique().unwrap().get::<i64>(0).unwrap_err();
    assert!(error.to_string().contains("an unbound variable"), "{error}");
    let partial = echo::sample("partial").unique().unwrap();
    let error = partial.get::<Vec<String>>(0).unwrap_err().to_string();
    assert!(
        error.contains("`[a|_0]`") && error.contains("ends in `[]`"),
        "{error}"
    );
}

#[test]
fn a_value_without_a_term_is_an_error() {
    let error = echo::same("").bind(0, u64::MAX).unique().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conversion);
    assert!(
        error.to_string().contains("18446744073709551615"),
        "{error}"
    );
}

#[test]
fn the_view_shows_each_kind_of_term() {
    let parse = echo::sample("open").unique().unwrap();
    let View::Compound("f", arguments) = parse.arg(0).view() else {
        panic!("{parse}");
    };
    let views: Vec<View<'_, '_>> = arguments.map(Term::view).collect();
    let [
        View::Variable(x),
        View::List(list),
        View::Variable(again),
        View::Float(1.5),
        View::List(empty),
        View::Variable(y),
    ] = &views[..]
    else {
        panic!("{views:?}");
    };
    assert!(x == again && x != y);
    assert_eq!(empty.clone().count(), 0);
    let mut list = list.clone();
    assert!(matches!(list.next().map(Term::view), Some(View::Text("a"))));
    assert!(matches!(list.next().map(Term::view), Some(View::Int(2))));
    assert!(list.next().is_none());
    assert!(matches!(list.rest().view(), View::Variable(tail) if tail == *y));
}

#[test]
fn a_term_of_one_parse_can_be_bound_in_another() {
    let first = echo::sample("open").unique().unwrap();
    let second = echo::same("").bind(0, first.arg(0)).unique().unwrap();
    assert_eq!(second.arg(1).to_string(), "f(_0,[a,2|_1],_0,1.5,[],_1)");
}

#[derive(Debug, PartialEq)]
struct Address(std::net::Ipv4Addr);

impl<'i> FromTerm<'i> for Address {
    fn from_term(term: Term<'_, 'i>) -> Result<Self, Error> {
        let text = term.arg(0).ok_or_else(|| term.mismatch::<Self>("ip/1"))?;
        text.get::<String>()?
            .parse()
            .map(Self)
            .map_err(Error::conversion)
    }
}

impl IntoTerm for Address {
    fn to_term<'i>(&'i self, builder: &mut Builder<'_, 'i>) -> Result<Built, Error> {
        let text = builder.temporary(&self.0.to_string())?;
        builder.compound("ip", &[text])
    }
}

#[test]
fn conversions_written_out() {
    round_trip(Address([192, 0, 2, 1].into()), "ip('192.0.2.1')");
    assert_eq!(
        mismatch::<Address>(Some("x")),
        "invalid IPv4 address syntax"
    );
}

/// The derives name nothing that a user could have shadowed.
mod hygiene {
    #![no_implicit_prelude]

    mod renamed {
        pub use ::dcg::*;
    }

    #[derive(::core::fmt::Debug, ::core::cmp::PartialEq, ::dcg::FromTerm, ::dcg::IntoTerm)]
    #[dcg(crate = renamed)]
    pub enum Result {
        Ok(u8),
        Err { term: u8, builder: u8 },
    }
}

#[test]
fn derives_need_no_prelude() {
    round_trip(hygiene::Result::Ok(1), "ok(1)");
    round_trip(
        hygiene::Result::Err {
            term: 1,
            builder: 2,
        },
        "err(1,2)",
    );
}
