dcg::dcg! {
    grammar g for words;
    pub s/0, twice/1;

    s --> nest(item).
    nest(P) --> call(P).
    nest(P) --> [open], nest(twice(P)).
    twice(P) --> call(P), call(P).
    item --> [x].
}

fn main() {}
