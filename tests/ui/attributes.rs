dcg::dcg! {
    #![allow]
    grammar g for str;
    pub s/0;
    skip " +";

    #[no_skip(spaces)] s --> "a", "b".
    #[no_skip = "x"] s --> "c", "d".
    #[skip = "x"] s --> "e", "f".
    #[doc(hidden)] s --> "g".
}

fn main() {}
