struct Opaque;

#[derive(dcg::FromTerm, dcg::IntoTerm)]
struct Holder {
    count: u8,
    inner: Opaque,
}

fn main() {}
