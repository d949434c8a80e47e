dcg::dcg! {
    grammar g for str;
    pub e/0;

    #[left(1)]
    e --> "(", e, ")".
    e --> "n".
}

fn main() {}
