//! Text that is put together while a constant is evaluated, where there is no `format!`.

use super::Shape;

#[derive(Clone, Copy)]
pub(super) struct Message {
    bytes: [u8; 1024],
    length: usize,
}

impl Message {
    pub const EMPTY: Self = Self {
        bytes: [0; 1024],
        length: 0,
    };

    /// A text that does not fit is left out.
    #[inline]
    pub const fn add(&mut self, mut texts: &[&str]) {
        while let [text, rest @ ..] = texts {
            let free = self.bytes.split_at_mut(self.length).1;
            if let Some((room, _)) = free.split_at_mut_checked(text.len()) {
                room.copy_from_slice(text.as_bytes());
                self.length += text.len();
            }
            texts = rest;
        }
    }

    #[inline]
    pub const fn add_type(&mut self, shape: &Shape) {
        let [mut mark, end] = if shape.name.is_empty() {
            ["(", ")"]
        } else {
            ["<", ">"]
        };
        self.add(&[shape.name]);
        let mut arguments = shape.arguments;
        while let [argument, rest @ ..] = arguments {
            self.add(&[mark]);
            self.add_type(argument);
            self.add(&[if rest.is_empty() { end } else { "" }]);
            (mark, arguments) = (", ", rest);
        }
    }

    #[inline]
    pub const fn text(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}
