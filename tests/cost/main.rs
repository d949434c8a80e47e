//! What a query takes of steps, memory, stack and threads.

mod depth;
mod limits;
mod linear_work;
mod memo_complexity;
mod planner_budgets;
mod profile;
mod shared_terms;
mod threads;
mod wordings;
