//! The identifiers of generated code: the user's names, in Rust's cases, with a number where two clash.

use super::number;
use dcg_grammar::{Grammar, Name, Word};
use dcg_plan::{Function, FunctionId, LIST, Plan, Register};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{HashMap, HashSet};

/// What generated code uses for itself, or takes from the runtime or the prelude.
const RESERVED: &str = "m at depth end next outcome result arm arms inputs holds run blank_run atom functor int \
    place checked completion drop gen CODE DEPTH LONG_READ";
/// The names of the ASCII marks, in order.
const MARKS: &str = "bang quote hash dollar percent and apostrophe open close star plus comma minus dot slash \
    colon semicolon less equals greater question at open_bracket backslash close_bracket caret underscore \
    backquote open_brace bar close_brace tilde";
/// The most characters of a text that go into a name.
const MOST_CHARACTERS: usize = 40;

pub(super) struct Names {
    taken: HashSet<String>,
    functions: Vec<Ident>,
    /// Each other item, by what it stands for.
    items: HashMap<String, Ident>,
    constants: Vec<TokenStream>,
}

impl Names {
    pub fn new(plan: &Plan) -> Self {
        let mut names = Self {
            taken: RESERVED.split_whitespace().map(str::to_owned).collect(),
            functions: Vec::new(),
            items: HashMap::new(),
            constants: Vec::new(),
        };
        for function in &plan.program.functions {
            let name = plan.grammar.nonterminal(function.nonterminal).name;
            let name = names.unique(snake_case(plan.grammar.names.text(name), "rule"));
            names.functions.push(name);
        }
        names
    }

    fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name) && syn::parse_str::<Ident>(name).is_ok()
    }

    fn unique(&mut self, base: String) -> Ident {
        let mut name = base.clone();
        for number in 2.. {
            if self.is_free(&name) {
                break;
            }
            name = format!("{base}_{number}");
        }
        self.taken.insert(name.clone());
        format_ident!("{name}")
    }

    pub fn function(&self, id: FunctionId) -> &Ident {
        &self.functions[id.index()]
    }

    /// A function that is no nonterminal's, such as `scan_less_equals`. `which` tells it from others of its verb.
    pub fn helper(&mut self, verb: &str, which: u32, text: &str) -> Ident {
        let key = format!("{verb} {which}");
        if !self.items.contains_key(&key) {
            let name = self.unique(snake_case(&format!("{verb} {text}"), verb));
            self.items.insert(key.clone(), name);
        }
        self.items[&key].clone()
    }

    /// A constant of this value, named after a kind and some words.
    pub fn constant(&mut self, words: &str, kind: &str, value: TokenStream) -> Ident {
        let key = format!("{words}: {kind} = {value}");
        if !self.items.contains_key(&key) {
            let name = self.unique(words.to_ascii_uppercase());
            let kind = format_ident!("{kind}");
            self.constants.push(quote!(const #name: #kind = #value;));
            self.items.insert(key.clone(), name);
        }
        self.items[&key].clone()
    }

    /// A constant for a number by which the runtime knows something.
    pub fn id(&mut self, words: &str, id: u32) -> Ident {
        let value = number(id as usize);
        self.constant(words, "u32", quote!(#value))
    }

    /// The label at the start of a function, which is also its number.
    pub fn start(&mut self, id: FunctionId) -> Ident {
        self.id(&format!("start_{}", self.function(id)), id.0)
    }

    /// An atom, such as `NIL`, or with an arity a functor, such as `ADD_2`.
    pub fn functor(&mut self, grammar: &Grammar, name: Name, arity: usize) -> Ident {
        let (words, id, count) = (
            functor_words(grammar, name, arity),
            number(name.index()),
            number(arity),
        );
        let value = if arity == 0 {
            quote!(atom(#id))
        } else {
            quote!(functor(#id, #count))
        };
        self.constant(&words, "Word", value)
    }

    /// The key of a word or a token.
    pub fn key(&mut self, grammar: &Grammar, key: u32) -> Ident {
        let word = Word::from_key(key);
        let is_named = word.kind() == dcg_grammar::Kind::Functor
            && word.name().index() < grammar.names.count();
        let words = is_named.then(|| functor_words(grammar, word.name(), word.arity()));
        self.id(
            &format!("key_{}", words.unwrap_or_else(|| key.to_string())),
            key,
        )
    }

    /// A register, after the user's variable that it holds, or else its role in `function`.
    /// `variables` has those, by register.
    pub fn register(
        &self,
        grammar: &Grammar,
        function: &Function,
        variables: &[Option<Name>],
        register: Register,
    ) -> Ident {
        let base =
            |name: &Option<Name>| name.map(|name| snake_case(grammar.names.text(name), "value"));
        let name = match variables.get(register.index()).and_then(base) {
            _ if register == LIST[0] => return format_ident!("list_"),
            _ if register == LIST[1] => return format_ident!("last_cell_"),
            name => name,
        };
        // Other items that are named later all have an `_` inside, and none has one at its end.
        let is_first = |name: &String| {
            let earlier = &variables[..register.index()];
            !name.contains('_')
                && !earlier
                    .iter()
                    .any(|other| base(other).as_ref() == Some(name))
        };
        match name {
            Some(name) if is_first(&name) && self.is_free(&name) => format_ident!("{name}"),
            Some(name) => format_ident!("{name}_{}_", register.0),
            None => match function.parameters.iter().position(|&own| own == register) {
                Some(index) => format_ident!("input{index}_"),
                None => format_ident!("value{}_", register.0),
            },
        }
    }

    pub fn constants(self) -> TokenStream {
        self.constants.into_iter().collect()
    }
}

fn functor_words(grammar: &Grammar, name: Name, arity: usize) -> String {
    match (name, arity) {
        (Name::NIL, 0) => "empty_list".to_owned(),
        (Name::CONS, 2) => "cons".to_owned(),
        (_, 0) => snake_case(grammar.names.text(name), "atom"),
        _ => format!(
            "{}_{arity}",
            snake_case(grammar.names.text(name), "functor")
        ),
    }
}

/// The ASCII words and marks of a text, after `default` if they do not start with a letter.
pub(super) fn snake_case(text: &str, default: &str) -> String {
    let marks = (b'!'..=b'~')
        .filter(u8::is_ascii_punctuation)
        .map(char::from);
    let marks: Vec<(char, &str)> = marks.zip(MARKS.split_whitespace()).collect();
    let (mut spaced, mut previous) = (String::new(), ' ');
    for character in text.chars().take(MOST_CHARACTERS) {
        match marks.iter().find(|mark| mark.0 == character) {
            Some(_) if character == '_' && text.len() > 1 => spaced.push(' '),
            Some((_, name)) => spaced += &format!(" {name} "),
            None if !character.is_ascii_alphanumeric() => spaced.push(' '),
            None if character.is_ascii_uppercase() && previous.is_ascii_lowercase() => {
                spaced.extend([' ', character.to_ascii_lowercase()]);
            }
            None => spaced.push(character.to_ascii_lowercase()),
        }
        previous = character;
    }
    let mut words: Vec<&str> = spaced.split_whitespace().collect();
    if !spaced.trim_start().starts_with(char::is_alphabetic) {
        words.insert(0, default);
    }
    words.join("_")
}
