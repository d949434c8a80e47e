//! A term with shared parts converts if it fits in the memory limit once written out, whatever the type.

use dcg::{Error, ErrorKind, FromTerm, Limits, Term, dcg};

dcg! {
    grammar sharing for str;
    pub forks/1, lists/1, texts/1;
    token word = "[a-z]+";

    // Each dot doubles the first two, and adds a copy of the word to the last.
    forks(leaf) --> [].
    forks(fork(T, T)) --> ".", forks(T).
    lists(node([])) --> [].
    lists(node([T, T])) --> ".", lists(T).
    texts(Ws) --> word(W), many(copy(W), Ws).
    copy(W, W) --> ".".
}

#[derive(FromTerm)]
enum Fork {
    Leaf,
    Fork(Box<Fork>, Box<Fork>),
}

#[derive(FromTerm)]
struct Node(Vec<Node>);

/// It walks the term by itself, with no call of `get`.
struct Leaves(usize);

impl FromTerm<'_> for Leaves {
    fn from_term(term: Term<'_, '_>) -> Result<Self, Error> {
        fn count(term: Term<'_, '_>) -> usize {
            term.args().map(count).sum::<usize>().max(1)
        }
        Ok(Self(count(term)))
    }
}

fn forks<T: for<'i> FromTerm<'i>>(dots: usize) -> Result<T, ErrorKind> {
    let text = ".".repeat(dots);
    let value = sharing::forks(&text).unique().unwrap().get(0);
    value.map_err(|error| error.kind())
}

#[test]
fn a_type_that_holds_itself_in_boxes() {
    fn leaves(fork: &Fork) -> usize {
        match fork {
            Fork::Leaf => 1,
            Fork::Fork(left, right) => leaves(left) + leaves(right),
        }
    }
    assert_eq!(forks(12).map(|fork| leaves(&fork)), Ok(1 << 12));
    // The first is converted by recursion throughout, and the second mostly without.
    for dots in [30, 200] {
        assert_eq!(forks::<Fork>(dots).err(), Some(ErrorKind::Limit));
    }
}

#[test]
fn a_type_that_holds_itself_in_a_list() {
    fn nodes(node: &Node) -> usize {
        1 + node.0.iter().map(nodes).sum::<usize>()
    }
    let convert = |dots| {
        let text = ".".repeat(dots);
        let node = sharing::lists(&text).unique().unwrap().get::<Node>(0);
        node.map(|node| nodes(&node)).map_err(|error| error.kind())
    };
    assert_eq!(convert(10), Ok((1 << 11) - 1));
    assert_eq!(convert(60), Err(ErrorKind::Limit));
}

#[test]
fn a_hand_written_conversion_outermost_or_inside() {
    assert_eq!(forks(12).map(|Leaves(count)| count), Ok(1 << 12));
    assert_eq!(forks::<Leaves>(60).err(), Some(ErrorKind::Limit));
    assert_eq!(forks::<(Leaves, Leaves)>(60).err(), Some(ErrorKind::Limit));
}

#[test]
fn the_size_comes_before_a_mismatch() {
    assert_eq!(forks::<(u8, u8)>(12), Err(ErrorKind::Conversion));
    assert_eq!(forks::<(u8, u8)>(60), Err(ErrorKind::Limit));
}

#[test]
fn copies_of_a_long_text() {
    let convert = |dots| {
        let text = "w".repeat(100_000) + &".".repeat(dots);
        let query = sharing::texts(&text).limits(Limits::new().memory(10 << 20));
        let words = query.unique().unwrap().get::<Vec<String>>(0);
        words.map(|all| all.len()).map_err(|error| error.kind())
    };
    assert_eq!(convert(100), Ok(100));
    assert_eq!(convert(110), Err(ErrorKind::Limit));
}
