dcg::dcg! {
    grammar g for str;
    pub s/2;

    s(Ws, Ds) --> some(word, Ws), ";", many(optional('0'..='9'), Ds).
    word(Cs) --> many(['a'..='z'], Cs).
}

fn main() {}
