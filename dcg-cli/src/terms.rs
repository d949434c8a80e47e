//! A term as it was typed in; the same term out, for a query.

use dcg_compiler::Options;
use dcg_compiler::diagnostic::Severity;
use dcg_grammar::syntax::{Operator, quoted_atom};
use dcg_runtime::parser::Parser;
use dcg_runtime::{Term, View};

/// A grammar whose one parse, of no input, has the term as its argument.
pub fn holder(term: &str, operators: &[Operator]) -> Result<Parser, String> {
    compile(["goal((", term, ")) --> []."], operators)
}

/// A grammar with a parse for each element of a list, which may be too long to be one term of a rule.
pub fn element_holder(list: &str, operators: &[Operator]) -> Result<Parser, String> {
    compile(
        ["goal([Element]) --> { member(Element, (", list, ")) }."],
        operators,
    )
}

fn compile([before, term, after]: [&str; 3], operators: &[Operator]) -> Result<Parser, String> {
    let mut text = String::new();
    for Operator {
        priority,
        fixity,
        name,
    } in operators
    {
        let (fixity, name) = (
            format!("{fixity:?}").to_lowercase(),
            quoted_atom(name.as_bytes()),
        );
        text += &format!(":- op({priority}, {fixity}, [{name}]).\n");
    }
    let term = term.trim_end();
    text += &[before, term.strip_suffix('.').unwrap_or(term), "\n", after].concat();
    let compilation = dcg_compiler::compile_prolog_text("term", &text, &Options::default());
    let Some(grammars) = compilation.grammars else {
        let mut errors = compilation.diagnostics.into_iter();
        let error = errors.find(|diagnostic| diagnostic.severity == Severity::Error);
        return Err(error.map(|error| error.message).unwrap_or_default());
    };
    Ok(Parser::from_grammar(grammars.runnable, None))
}

/// The elements of a list that can be parsed.
pub fn elements<'p, 'i>(list: Term<'p, 'i>) -> Result<Vec<Term<'p, 'i>>, &'static str> {
    let mut pending = vec![list];
    while let Some(term) = pending.pop() {
        match term.view() {
            View::Variable(_) => return Err("this one holds a variable; quote it to make it text"),
            View::Compound(_, arguments) => pending.extend(arguments),
            View::List(mut elements) => {
                pending.extend(elements.by_ref());
                pending.extend(Some(elements.rest()).filter(|rest| rest.as_list().is_none()));
            }
            _ => {}
        }
    }
    let mut rest = list.as_list().ok_or("this is no list")?;
    let elements = rest.by_ref().collect();
    rest.rest().as_list().ok_or("this is no list")?;
    Ok(elements)
}
