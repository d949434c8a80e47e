//! Generated code stands on its own: it needs no name from its surroundings, and no lint objects.

#![forbid(non_snake_case, unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    unreachable_pub,
    unused_qualifications,
    clippy::pedantic
)]

/// A scope in which the usual names mean something else.
#[allow(dead_code, non_camel_case_types, reason = "these only shadow")]
#[no_implicit_prelude]
pub mod hostile {
    struct Result;
    struct Option;
    struct Vec;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Sized;
    struct str;
    struct bool;
    struct u8;
    struct u32;
    struct usize;
    mod core {}
    mod std {}
    mod dcg {}

    ::dcg::dcg! {
        pub grammar sums for str;
        pub sum/1;
        skip " +";
        token number: i64 = "[0-9]+";

        sum(N) --> sum(A), "+", even(B), { N = |A: i64, B: i64| A + B }.
        sum(N) --> even(N).
        even(N) --> number(N), { |N: i64| N % 2 == 0 }.
    }

    ::dcg::dcg! {
        pub grammar pairs for tokens(i64);
        pub pair/1;

        pair(X) --> [X], [X].
    }
}

dcg::dcg! {
    /// Names that Rust reserves, and one name at two arities.
    pub grammar names for words;
    /// A keyword.
    pub type/0;
    pub self/0, gen/0, twice/0, twice/1, token/0 as renamed;
    pub(crate) grammar/0;

    type --> [fn].
    self --> [crate].
    gen --> skip.
    twice --> twice(_).
    twice(W) --> [W, W].
    token --> include(pub).
    grammar --> pub(grammar).
    skip --> [skip].
    include(W) --> [W].
    pub(W) --> [W].
}

dcg::dcg! {
    #[cfg(any())]
    grammar absent for words;
    pub s/0;

    s --> [W], { |W: &str| does_not_exist(W) }.
}

#[test]
fn shadowed_names_do_not_matter() -> Result<(), dcg::Error> {
    assert_eq!(hostile::sums::sum("2 + 4").unique()?.to_string(), "sum(6)");
    assert!(!hostile::sums::sum("2 + 3").matches()?);
    assert_eq!(
        hostile::pairs::pair(&[7, 7]).unique()?.to_string(),
        "pair(7)"
    );
    Ok(())
}

#[test]
fn any_name_can_be_an_entry() -> Result<(), dcg::Error> {
    assert!(names::r#type("fn").matches()?);
    assert!(names::self_("crate").matches()?);
    assert!(names::r#gen("skip").matches()?);
    assert!(names::twice_0("a a").matches()?);
    assert_eq!(names::twice_1("a a").unique()?.to_string(), "twice(a)");
    assert!(names::renamed("pub").matches()?);
    assert!(names::grammar("grammar").matches()?);
    Ok(())
}

#[test]
fn closures_in_a_function_see_its_items() -> Result<(), dcg::Error> {
    fn is_short(word: &str) -> bool {
        word.len() < 3
    }
    dcg::dcg! {
        grammar local for words;
        pub short/1, unused/0;

        short(W) --> [W], { |W: &str| is_short(W) }.
        unused --> [].
    }
    assert!(local::short("ab").matches()?);
    assert!(!local::short("abc").matches()?);
    Ok(())
}

#[test]
fn another_macro_can_write_a_grammar() -> Result<(), dcg::Error> {
    macro_rules! counting {
        ($visibility:vis $name:ident, $word:literal, $step:tt, $start:literal; $($rules:tt)*) => {
            dcg::dcg! {
                $visibility grammar $name for words;
                pub count/1;

                count($start) --> end.
                count(N) --> [$word], count(M), { N = |M: i64| M + 2 * $step }.
                $($rules)*
            }
        };
    }
    counting!(pub(crate) ticks, "tick", 3, -1; end --> [stop], { 1 > 0 }.);
    assert_eq!(ticks::count("tick tick stop").unique()?.get::<i64>(0)?, 11);
    Ok(())
}
