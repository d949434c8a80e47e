dcg::dcg! {
    #![allow(bounded_cycles)]
    grammar g for words;
    pub count/1;

    count(s(N)) --> count(N).
    count(z) --> x(_).
    x(bar1) --> x(bar0).
    x(bar0) --> [cat].
}

fn main() {}
