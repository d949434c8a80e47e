dcg::dcg! {
    #![allow(bounded_cycle)]
    grammar g for str;
    pub s/0, t/0
    token number: u8 = "[0-9]+";
    token name = "[a-z]+" except keyword;
    skip " +".

    #[left]
    s --> number(_), name(_).
    #[inline]
    t --> s.
}

fn main() {
    let _ = (g::s("a"), g::t("a"));
}
