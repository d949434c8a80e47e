//! A program as bytes. Generated code embeds them, for the interpreter that resumes its functions.

use crate::program::*;
use dcg_grammar::codec::{Code, enums, structs};

macro_rules! ids {
    ($($type:ident),*) => {$(
        impl Code for $type {
            fn put(&self, out: &mut Vec<u8>) {
                self.0.put(out);
            }

            fn take(bytes: &mut &[u8]) -> Self {
                Self(Code::take(bytes))
            }
        }
    )*};
}

ids!(FunctionId, Label);

structs! {
    Program { functions, entries, skips, after, shares, needs_last_end, computes }
    Function { nonterminal, written, parameters, results, body, is_metered, is_context_free }
    Block { steps, end; names }
    Completion { rule, children, delayed, later }
    Invoke { completed, function, inputs, outputs, subquery, label, is_in_order, is_tabled }
    Branch { arms, dispatch, greedy, probe, is_in_order, label, native; contested }
    NativeArms { function, results }
    Arm { guards, block; rules }
    Dispatch { cases, otherwise }
    Candidate { arm, tests, excluded_by }
    ProbeState { dispatch, edges }
    ProbeEdge { terminal, then, arms, next }
}

enums! {
    Step {
        0 Scan(terminal, value), 1 Test(terminal, must_match), 2 Call(invoke), 3 Fresh(variable),
        4 Unify(left, right), 5 Open(term, name, arguments), 6 Link(left, right),
        7 Goal(goal, inputs, output), 8 Position(at), 9 LastEnd(end), 10 SpanStart(at, start),
        11 SpanEnd(start, last_end, end), 12 Gap(skips, start), 13 Indent(blanks), 31 InBlock(blanks, holds),
        14 RegionStart(length, outer), 15 RegionEnd(skips, outer), 16 Run { bytes, is_greedy, inputs },
        17 EndTurn(nonterminal, start), 18 Append(list, term, longer)
    }
    Subquery { 0 Once, 1 Look { must_match, offset, starts } }
    End { 0 Return(completed, outputs), 1 Jump(invoke), 2 Branch(branch), 3 Fail }
}
