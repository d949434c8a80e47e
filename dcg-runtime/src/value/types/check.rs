//! The terms that a grammar can give and the types of its entries in; out, those that never convert.
//!
//! The compiler's `types` module makes the [`Flow`], and says what its parts mean.

use super::message::Message;
use super::table::{MOST_TYPES, Table};
use super::{Form, Leaves, Parts, Shape, Top};
use dcg_grammar::forms::{ANY_NAME, CONS, NIL, TRANSPARENT};

const MOST_FAULTS: usize = 16;
/// What lies beyond these bounds is accepted. rustc objects to a constant that takes very long.
const MOST_VISITS: usize = 4096;
const MOST_STEPS: usize = 400_000;
const MOST_TRANSPARENT: u8 = 16;

pub struct Flow {
    /// Each with the index of its type.
    pub roots: &'static [(usize, Argument)],
    pub sets: &'static [Set],
    pub terms: &'static [FlowTerm],
    /// The text of each site.
    pub sites: &'static [&'static str],
}

/// The sure terms, and the doubtful ones.
pub struct Set(pub &'static [u16], pub &'static [u16]);

/// A term's top, site, description and arguments.
pub struct FlowTerm(pub Top, pub u16, pub &'static str, pub &'static [Argument]);

/// A set, and a site.
#[derive(Clone, Copy)]
pub struct Argument(pub u16, pub u16);

/// The faults, by site.
pub struct Report {
    sites: [u16; MOST_FAULTS],
    messages: [Message; MOST_FAULTS],
    count: usize,
}

/// A set that has to convert to a type.
#[derive(Clone, Copy)]
struct Visit {
    set: u16,
    rust_type: usize,
    /// The nearest argument that is written out, and the term that it belongs to.
    site: u16,
    parent: u16,
}

#[derive(Clone, Copy)]
enum Fit {
    Never,
    /// Nothing more is known of what is below.
    Maybe,
    /// By this form of this type.
    By(usize, &'static Form),
}

struct Check<'a> {
    flow: &'a Flow,
    table: &'a Table,
    visits: [Visit; MOST_VISITS],
    planned: usize,
    /// For each set, one bit for each type that it has been planned with.
    seen: &'a mut [[u64; MOST_TYPES / 64]],
    steps: usize,
    report: Report,
}

impl Report {
    /// `P` has the types that the roots refer to.
    pub const fn new<'i, P: Parts<'i>, const SETS: usize>(flow: &Flow) -> Self {
        Check::run(flow, &Table::of::<P>(), &mut [[0; MOST_TYPES / 64]; SETS])
    }

    /// Stops the compiler, at the place of this call, if the site has a fault.
    #[inline]
    #[track_caller]
    pub const fn at(&self, site: u16) {
        if let Some(message) = self.find(site) {
            panic!("{}", message.text());
        }
    }

    #[inline]
    const fn find(&self, site: u16) -> Option<&Message> {
        let mut index = 0;
        while index < self.count {
            if self.sites[index] == site {
                return Some(&self.messages[index]);
            }
            index += 1;
        }
        None
    }
}

impl<'a> Check<'a> {
    #[inline]
    const fn run(
        flow: &'a Flow,
        table: &'a Table,
        seen: &'a mut [[u64; MOST_TYPES / 64]],
    ) -> Report {
        let mut check = Self {
            flow,
            table,
            visits: [Visit {
                set: 0,
                rust_type: 0,
                site: 0,
                parent: 0,
            }; MOST_VISITS],
            planned: 0,
            seen,
            steps: 0,
            report: Report {
                sites: [0; MOST_FAULTS],
                messages: [Message::EMPTY; MOST_FAULTS],
                count: 0,
            },
        };
        let mut index = 0;
        while index < flow.roots.len() {
            let (part, Argument(set, site)) = flow.roots[index];
            check.plan(Visit {
                set,
                rust_type: table.root(part),
                site,
                parent: 0,
            });
            index += 1;
        }
        index = 0;
        while index < check.planned && check.steps < MOST_STEPS {
            check.visit(check.visits[index]);
            index += 1;
        }
        check.report
    }

    #[inline]
    const fn plan(&mut self, visit: Visit) {
        let (seen, bit) = (
            &mut self.seen[visit.set as usize][visit.rust_type / 64],
            1 << (visit.rust_type % 64),
        );
        if *seen & bit == 0 && visit.rust_type != 0 && self.planned < MOST_VISITS {
            *seen |= bit;
            self.visits[self.planned] = visit;
            self.planned += 1;
        }
    }

    #[inline]
    const fn visit(&mut self, visit: Visit) {
        let (Set(sure, doubtful), terms) = (&self.flow.sets[visit.set as usize], self.flow.terms);
        let (mut index, mut fitting) = (0, 0);
        while index < sure.len() + doubtful.len() {
            let is_sure = index < sure.len();
            let term = &terms[if is_sure {
                sure[index]
            } else {
                doubtful[index - sure.len()]
            } as usize];
            let fit = self.fit(term, visit.rust_type, 0);
            fitting += !matches!(fit, Fit::Never) as usize;
            if let (true, Fit::By(owner, form)) = (is_sure, fit) {
                self.plan_arguments(term, owner, form, visit);
            }
            index += 1;
        }
        // Where nothing fits, the set as a whole is in the wrong place, and one error says so.
        if let (0, [first, ..], _) | (0, _, [first, ..]) = (fitting, *sure, *doubtful) {
            return self.fault(&terms[*first as usize], visit);
        }
        let mut rest = if fitting < index { *sure } else { &[] };
        while let [term, others @ ..] = rest {
            let term = &terms[*term as usize];
            if let Fit::Never = self.fit(term, visit.rust_type, 0) {
                self.fault(term, visit);
            }
            rest = others;
        }
    }

    #[inline]
    const fn plan_arguments(&mut self, term: &FlowTerm, owner: usize, form: &Form, outer: Visit) {
        let (mut arguments, mut fields) = (term.3, form.fields);
        while let ([Argument(set, site), later @ ..], [field, others @ ..]) = (arguments, fields) {
            let (site, parent) = match (*site, term.1) {
                (0, 0) => (outer.site, outer.parent),
                (0, parent) => (parent, 0),
                written => written,
            };
            self.plan(Visit {
                set: *set,
                rust_type: self.table.field(owner, *field),
                site,
                parent,
            });
            (arguments, fields) = (later, others);
        }
    }

    #[inline]
    const fn fit(&mut self, term: &FlowTerm, rust_type: usize, depth: u8) -> Fit {
        let shape = self.table.shapes[rust_type];
        self.steps += 4 + shape.forms.len();
        if takes_as_leaf(shape, term.0) || depth == MOST_TRANSPARENT || self.steps > MOST_STEPS {
            return Fit::Maybe;
        }
        let key = match term.0 {
            Top::Atom(key, _) | Top::Compound(key) => key,
            Top::Nil => NIL,
            Top::Cons => CONS,
            _ => u64::MAX,
        };
        let (mut forms, mut fit) = (shape.forms, Fit::Never);
        while let [form, others @ ..] = forms {
            if form.key == key {
                return Fit::By(rust_type, form);
            }
            let other = match (form.key, term.0) {
                (TRANSPARENT, _) => {
                    self.fit(term, self.table.field(rust_type, form.fields[0]), depth + 1)
                }
                // The arguments of a doubtful term are not listed.
                (ANY_NAME, Top::Compound(_)) if term.3.is_empty() => Fit::Maybe,
                (ANY_NAME, Top::Compound(_)) if term.3.len() == form.fields.len() => {
                    Fit::By(rust_type, form)
                }
                (4.., Top::Text) if form.fields.is_empty() => Fit::Maybe,
                _ => Fit::Never,
            };
            fit = match (fit, other) {
                (Fit::Never, only) | (only, Fit::Never) => only,
                _ => Fit::Maybe,
            };
            forms = others;
        }
        fit
    }

    #[inline]
    const fn fault(&mut self, &FlowTerm(_, own, description, _): &FlowTerm, visit: Visit) {
        let (report, texts) = (&mut self.report, self.flow.sites);
        let site = if own == 0 { visit.site } else { own };
        if report.count == MOST_FAULTS || report.find(site).is_some() {
            return;
        }
        let (mut rust_type, mut depth) = (visit.rust_type, 0);
        while let (
            [
                Form {
                    key: TRANSPARENT,
                    fields,
                    ..
                },
            ],
            ..MOST_TRANSPARENT,
        ) = (self.table.shapes[rust_type].forms, depth)
        {
            (rust_type, depth) = (self.table.field(rust_type, fields[0]), depth + 1);
        }
        let (message, shape) = (
            &mut report.messages[report.count],
            self.table.shapes[rust_type],
        );
        message.add(&[texts[site as usize]]);
        if !description.is_empty() {
            message.add(&[" can hold ", description, ", which"]);
        }
        message.add(&[" never converts to `"]);
        message.add_type(shape);
        message.add(&["`: expected ", shape.expected]);
        if site != visit.site && visit.parent != 0 {
            message.add(&[
                "\nnote: it reaches ",
                texts[visit.site as usize],
                " in ",
                texts[visit.parent as usize],
            ]);
        }
        report.sites[report.count] = site;
        report.count += 1;
    }
}

#[inline]
const fn takes_as_leaf(shape: &Shape, top: Top) -> bool {
    match (shape.leaves, top) {
        (Leaves::Between(least, most), Top::Int(Some(value))) => least <= value && value <= most,
        (Leaves::All, _)
        | (_, Top::Unknown)
        | (Leaves::Text, Top::Text | Top::Atom(..))
        | (Leaves::Character, Top::Text | Top::Atom(_, true))
        | (Leaves::Between(..), Top::Int(_) | Top::Number)
        | (Leaves::Numbers, Top::Int(_) | Top::Number | Top::Float) => true,
        _ => false,
    }
}
