//! The errors of closures, and all the faults of a parse.

use dcg::{ErrorKind, dcg};
use std::error::Error;
use std::net::{AddrParseError, Ipv4Addr};
use std::num::ParseIntError;

fn boxed(text: &str) -> Result<u8, Box<dyn Error + Send + Sync>> {
    Ok(text.parse()?)
}

dcg! {
    grammar hosts for str;
    pub hosts/1, test/0, pointer/1, words/1, misfit/1, quotients/1;
    skip " +";
    token address = "[0-9.]+";
    token number: i64 = "[0-9]+";

    hosts(Hs) --> many(host, Hs).
    host(N) --> address(A), ";", { N = |A: &str| A.parse::<Ipv4Addr>().map(u32::from) }.
    test --> address(A), { |A: &str| A.parse::<u8>().map(|byte| byte > 0) }.
    pointer(N) --> address(A), { N = |A: &str| boxed(A) }.
    words(N) --> address(A), { N = |A: &str| A.parse::<u8>().or(Err(A)) }.
    misfit(N) --> address(A), { N = |A: i64| A + 1 }.
    quotients(Qs) --> separated(quotient, ",", Qs).
    quotient(R) --> number(A), "/", number(B), { Q is A / B, R is Q + 1 }.
}

#[test]
fn an_error_comes_back_as_itself() {
    let error = hosts::hosts("1.2.3;").unique().unwrap_err();
    assert!(error.source().unwrap().is::<AddrParseError>());
    let own = "1.2.3".parse::<Ipv4Addr>().unwrap_err().to_string();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Fault, &*own));
    assert_eq!((error.range(), &error), (Some(0..6), &error.clone()));

    for query in [hosts::test("300"), hosts::pointer("300")] {
        let error = query.first().unwrap_err();
        assert!(error.source().unwrap().is::<ParseIntError>());
    }
}

#[test]
fn of_any_other_error_the_text_is_kept() {
    let error = hosts::words("300").unique().unwrap_err();
    assert_eq!((error.message(), error.source().is_none()), ("300", true));
}

#[test]
fn an_input_that_does_not_convert_names_the_goal() {
    let error = hosts::misfit("1.2").unique().unwrap_err();
    assert!(
        error.message().contains("A + 1") && error.source().is_none(),
        "{error}"
    );
}

#[test]
fn recovery_reports_each_fault_among_the_other_errors() {
    let recovery = hosts::hosts("1.2.3; 10.0.0.1; 300.1.1.1; 1.1.1.1 2.2.2.2; 4;")
        .recover()
        .unwrap();
    let facts = |error: &dcg::Error| (error.offset().unwrap(), error.source().is_some());
    let errors: Vec<_> = recovery.errors().iter().map(facts).collect();
    assert_eq!(errors, [(36, false), (0, true), (17, true), (45, true)]);
    assert_eq!(
        (recovery.repairs().len(), recovery.parse().is_none()),
        (1, true)
    );
}

#[test]
fn what_follows_from_a_fault_is_not_reported() {
    let recovery = hosts::quotients("1/0, 4/2, 99999999999999999999/1, 3/0")
        .recover()
        .unwrap();
    let offsets: Vec<_> = recovery
        .errors()
        .iter()
        .filter_map(dcg::Error::offset)
        .collect();
    assert_eq!(offsets, [0, 10, 34]);
    let many = "1/0,".repeat(150) + "1/1";
    assert_eq!(
        hosts::quotients(&many).recover().unwrap().errors().len(),
        100
    );
}
