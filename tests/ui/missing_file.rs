dcg::dcg! {
    grammar g for words;
    include "no-such-file.pl";
    pub s/0;
}

fn main() {
    let _ = g::s("a").count();
}
