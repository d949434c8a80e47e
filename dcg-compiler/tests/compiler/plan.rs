//! What the plan of the backtracking engine leaves to run time.

use dcg_compiler::{Options, compile_macro_text, print};
use dcg_grammar::Grammar;
use dcg_plan::{Choices, End, Plan, Sizes, Step};

fn grammar(rules: &str) -> Grammar {
    let text = format!("grammar g for str; {rules}");
    let compilation = compile_macro_text("g", &text, &Options::default());
    compilation.into_result().unwrap().runnable
}

fn planned(rules: &str) -> Plan {
    dcg_plan::plan(&grammar(rules), None, Sizes::GENERATED).unwrap()
}

fn listed(grammar: &Grammar, choices: &Choices) -> Vec<String> {
    let terminals = choices.iter().flat_map(|choice| choice.next.terminals());
    terminals.map(|id| print::terminal(grammar, id)).collect()
}

fn choices(rules: &str) -> Vec<String> {
    let plan = planned(rules);
    listed(&plan.grammar, &plan.choices())
}

/// For each branch that can leave a choice point, whether its arms are in the order of parses.
fn orders(rules: &str) -> Vec<bool> {
    let mut orders = Vec::new();
    for function in planned(rules).program.functions {
        function.body.each(&mut |block| match &block.end {
            End::Branch(branch) if !branch.contested.is_empty() => orders.push(branch.is_in_order),
            _ => {}
        });
    }
    orders
}

/// Whether every call is made once its caller's rule is known.
fn calls_are_in_order(rules: &str) -> bool {
    let functions = planned(rules).program.functions;
    let mut calls = functions.iter().flat_map(|function| function.body.calls());
    calls.all(|call| call.is_in_order)
}

const SUMS: &str = r#"pub e/1; e(A + B) --> e(A), "+", t(B). e(A) --> t(A). t(n) --> "n"."#;

#[test]
fn left_recursion_and_common_prefixes_leave_no_choice() {
    assert_eq!(choices(SUMS), [""; 0]);
    let prefixes = r#"pub s/0; s --> a, "x". s --> b, "y". a --> "n". b --> a."#;
    assert_eq!(choices(prefixes), [""; 0]);
}

#[test]
fn precedence_leaves_no_choice() {
    let operators = r#"pub e/0;
        #[left(1)] e --> e, "+", e.
        #[right(2)] e --> e, "^", e.
        #[right(3)] e --> "-", e.
        #[left(4)] e --> e, "!".
        e --> "n" | "(", e, ")"."#;
    assert_eq!(choices(operators), [""; 0]);
    assert_eq!(
        choices(r#"pub e/0; e --> e, "+", e. e --> "n"."#),
        [r#""+""#]
    );
}

#[test]
fn different_terminals_are_a_choice_where_both_can_match() {
    let rules =
        |except| format!(r#"pub s/0; token name = "[a-z]+" {except}; s --> "if" | name(_)."#);
    assert_eq!(choices(&rules("")).len(), 2);
    assert_eq!(choices(&rules("except keywords")), [""; 0]);
    assert_eq!(
        choices(r#"pub s/0; s --> "<" | "<=" | "==" | "=>"."#).len(),
        0
    );
    let followed = r#"pub s/0; s --> ("<" | "<="), optional("=")."#;
    assert_eq!(choices(followed), [r#""<""#, r#""<=""#]);
}

#[test]
fn without_a_plan_the_rules_are_compared_as_they_stand() {
    let sums = grammar(SUMS);
    assert_eq!(
        listed(&sums, &dcg_plan::choices_among_rules(&sums)),
        [r#""n""#]
    );
}

#[test]
fn results_are_built_without_variables_or_unification() {
    for function in planned(SUMS).program.functions {
        function.body.each(&mut |block| {
            let is_plain = |step: &Step| {
                matches!(
                    step,
                    Step::Scan(..) | Step::Call(_) | Step::Position(_) | Step::EndTurn(..)
                )
            };
            assert!(block.steps.iter().all(is_plain), "{:?}", block.steps);
        });
    }
}

#[test]
fn a_choice_is_in_order_only_once_the_rules_above_it_are_known() {
    let optional = r#"s --> "x" | "i", s, optional(other). other --> "e", s."#;
    assert_eq!(orders(&format!("pub s/0; {optional}")), [true]);
    let under_left_recursion = format!(r#"pub l/0; l --> s | l, ";", s. {optional}"#);
    assert!(calls_are_in_order(&format!("pub s/0; {optional}")));
    assert!(!calls_are_in_order(&under_left_recursion));
    let merged = r#"pub s/0; s --> "x". s --> "i", s. s --> "i", s, "e", s."#;
    assert!(!calls_are_in_order(merged));
}
