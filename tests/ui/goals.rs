dcg::dcg! {
    grammar g for words;
    pub s/1;

    s(N) --> [W], { N is sqr(W) }.
    s(W) --> [W], { W != dog }.
    s(W) --> [W], { [W] }.
    s(W) --> [W], { |W| W.is_empty() }.
    s(W) --> [W], { |word: &str| word.is_empty() }.
}

fn main() {}
