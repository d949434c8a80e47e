//! One query goes in, with its parses if the reference knows them. Each question is asked by each
//! route, and the first wrong answer comes out.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dcg::{Engine, Error, ErrorKind, Parse, Query};
use dcg_reference::Answer;

use crate::complaint::{Checked, Complaint, same};
use crate::routes::Route;
use crate::seen::{Placed, Seen, placed};

/// How many parses are listed where the reference has no list.
const MOST_LISTED: usize = 20;

/// Questions that are checked together. A wrong answer to one group hides none to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Questions {
    /// `all`, `first`, `unique`, `count` and `matches`, with each parse's tree and end.
    Parses,
    /// The kind and place of the errors of `first` and `unique`.
    Errors,
    Continuations,
    /// That `recover` starts from what `first` says.
    Recovery,
    /// That `recover` also picks the same repairs by each route. The manual does not promise this.
    Repairs,
}

impl Questions {
    /// Those that are asked unless others are named.
    pub const PROMISED: [Self; 4] = [
        Self::Parses,
        Self::Errors,
        Self::Continuations,
        Self::Recovery,
    ];
}

pub struct Errors {
    first: Option<Placed>,
    unique: Option<Placed>,
}

/// What every route must say of a query.
pub struct Expected {
    /// All the parses in order, or else the first few.
    parses: Vec<Seen>,
    is_complete: bool,
    count: Result<u128, Seen>,
    matches: Result<bool, Seen>,
    first_error: Option<Placed>,
    unique_error: Option<Placed>,
    /// Whether a forced `Backtrack` may leave the query to the chart.
    may_use_chart: bool,
}

impl Expected {
    /// What `answers` leave open is taken from the plain route. `None` where that meets a limit.
    pub fn new(query: &Query<'_>, answers: Option<&[Answer]>, may_use_chart: bool) -> Option<Self> {
        let plain = || Route::PLAIN.of(query);
        let parses: Vec<Seen> = match answers {
            Some(answers) => answers.iter().map(Seen::from).collect(),
            None => plain()
                .all()
                .take(MOST_LISTED)
                .map(|parse| Seen::from(&parse))
                .collect(),
        };
        let is_complete = answers.is_some() || parses.len() < MOST_LISTED;
        let faults = parses.iter().filter(|seen| **seen == Seen::Fault).count();
        let (count, matches) = match faults {
            _ if !is_complete => (seen(plain().count()), seen(plain().matches())),
            0 => (Ok(parses.len() as u128), Ok(!parses.is_empty())),
            _ if faults == parses.len() => (Err(Seen::Fault), Err(Seen::Fault)),
            _ => (Err(Seen::Fault), Ok(true)),
        };
        let is_clean = matches!(parses.first(), Some(Seen::Parse { .. }));
        let first_error = (!is_clean).then(|| error_of(&plain().first())).flatten();
        let unique_error = match parses.len() {
            0 | 1 => first_error.clone(),
            _ => error_of(&plain().unique()),
        };
        let is_limit = |error: &Option<Placed>| matches!(error, Some((ErrorKind::Limit, _)));
        let is_known = answers.is_some()
            || !(is_limit(&first_error)
                || parses.contains(&Seen::Limit)
                || count == Err(Seen::Limit)
                || is_limit(&unique_error));
        is_known.then_some(Self {
            parses,
            is_complete,
            count,
            matches,
            first_error,
            unique_error,
            may_use_chart,
        })
    }

    /// Gives the errors of `first` and `unique`, where the route has to agree on them.
    pub fn check_parses(
        &self,
        query: &Query<'_>,
        route: &Route,
    ) -> Result<Option<Errors>, Complaint> {
        let query = || route.of(query);
        // `Backtrack` has an order of its own, and may take exponential time.
        let is_forced = route.engine == Engine::Backtrack;
        let judge = |topic, got: &Seen, want: &Seen| match got {
            Seen::Limit if is_forced => Ok(()),
            _ => same(topic, got, want),
        };
        let most = self.parses.len() + usize::from(self.is_complete);
        let all: Vec<_> = query().all().take(most).collect();
        self.check_engine(&all, route.engine)?;
        let all: Vec<Seen> = all.iter().map(Seen::from).collect();
        if !is_forced {
            same("all", &all, &self.parses)?;
        } else if all.contains(&Seen::Limit) || !self.is_complete {
            return Ok(None);
        } else if all != self.parses {
            same("all", sorted(&all), sorted(&self.parses))?;
        }

        let (first, want) = (query().first(), all.first().unwrap_or(&Seen::NoParse));
        judge("first", &Seen::from(&first), want)?;
        let unique = query().unique();
        judge(
            "unique",
            &Seen::from(&unique),
            if all.len() > 1 {
                &Seen::Ambiguous
            } else {
                want
            },
        )?;
        let (count, matches) = (seen(query().count()), seen(query().matches()));
        let is_limit = |error: &Error| error.kind() == ErrorKind::Limit;
        if is_forced
            && (count == Err(Seen::Limit)
                || [&first, &unique]
                    .iter()
                    .any(|it| it.as_ref().is_err_and(is_limit)))
        {
            return Ok(None);
        }
        same("count", &count, &self.count)?;
        same("matches", &matches, &self.matches)?;
        let has_own_first = is_forced && all.len() > 1;
        Ok(Some(Errors {
            first: if has_own_first {
                self.first_error.clone()
            } else {
                error_of(&first)
            },
            unique: error_of(&unique),
        }))
    }

    pub fn check_errors(&self, errors: &Errors) -> Checked {
        if [&self.first_error, &self.unique_error]
            .iter()
            .any(|it| matches!(it, Some((ErrorKind::Limit, _))))
        {
            return Ok(());
        }
        same("the error of first", &errors.first, &self.first_error)?;
        same("the error of unique", &errors.unique, &self.unique_error)
    }

    /// A forced engine must be the one that found each parse.
    fn check_engine(&self, all: &[Result<Parse<'_>, Error>], engine: Engine) -> Checked {
        if engine == Engine::Auto || engine == Engine::Backtrack && self.may_use_chart {
            return Ok(());
        }
        let mut parses = all.iter().flatten();
        let is_right = parses.all(|parse| parse.is_backtracked() == (engine == Engine::Backtrack));
        same("the engine asked for ran", is_right, true)
    }

    /// `recover()` has the error of `first()`, or else its parse.
    pub fn check_recovery(&self, query: &Query<'_>, route: &Route) -> Checked {
        let (errors, parse) = match recovered(route.for_recovery(query)) {
            Err((ErrorKind::Limit, _)) => return Ok(()),
            Err(error) => return Err(Complaint::new("recover fails", format!("{error:?}"))),
            Ok(recovered) => recovered,
        };
        let is_limit = |error: Option<&Placed>| matches!(error, Some((ErrorKind::Limit, _)));
        if is_limit(self.first_error.as_ref()) || is_limit(errors.first()) {
            return Ok(());
        }
        same(
            "the first error of recover",
            errors.first(),
            self.first_error.as_ref(),
        )?;
        match self.first_error {
            None => same("the parse of recover", parse.as_ref(), self.parses.first()),
            Some(_) => Ok(()),
        }
    }
}

fn recovered(query: Query<'_>) -> Result<(Vec<Placed>, Option<Seen>), Placed> {
    let recovery = query.recover().map_err(|error| placed(&error))?;
    let errors = recovery.errors().iter().map(placed).collect();
    Ok((errors, recovery.parse().map(Seen::from)))
}

pub fn check_repairs(query: &Query<'_>, routes: &[Route]) -> Checked {
    agreed("the repairs", query, routes, recovered).map(drop)
}

/// `continuations()` is the same by each route. It has the terminal `next`, if one is known to fit.
pub fn check_continuations(query: &Query<'_>, routes: &[Route], next: Option<&str>) -> Checked {
    let ask = |query: Query<'_>| query.continuations().map_err(|error| placed(&error));
    let offered = agreed("continuations", query, routes, ask)?;
    let Some(next) = next else { return Ok(()) };
    let mut terminals = offered.iter().flatten();
    match terminals.any(|terminal| terminal.text().is_none_or(|text| text == next)) {
        true => Ok(()),
        false => Err(Complaint::new(
            "a continuation is missing",
            format!("{offered:?} lacks {next:?}"),
        )),
    }
}

/// The answer of the plain route, if the others have the same.
fn agreed<T: PartialEq + Debug>(
    topic: &str,
    query: &Query<'_>,
    routes: &[Route],
    ask: impl Fn(Query<'_>) -> Result<T, Placed>,
) -> Result<Result<T, Placed>, Complaint> {
    let want = ask(Route::PLAIN.of(query));
    let is_limit = |answer: &Result<T, Placed>| matches!(answer, Err((ErrorKind::Limit, _)));
    for route in routes {
        by_route(route, || match ask(route.of(query)) {
            got if is_limit(&want) || is_limit(&got) && route.engine == Engine::Backtrack => Ok(()),
            // `Backtrack` may put another parse first, and with it another fault.
            Err((ErrorKind::Fault, _))
                if route.engine == Engine::Backtrack
                    && matches!(want, Err((ErrorKind::Fault, _))) =>
            {
                Ok(())
            }
            got => same(topic, &got, &want),
        })?;
    }
    Ok(want)
}

/// Runs a check, and names the route in its complaint.
pub fn by_route<T>(
    route: &Route,
    check: impl FnOnce() -> Result<T, Complaint>,
) -> Result<T, Complaint> {
    without_panic(check).map_err(|mut complaint| {
        complaint.topic += &format!(" on {:?}", route.engine);
        complaint.after(format_args!("with {:?} lowered", route.lowered))
    })
}

pub fn without_panic<T>(check: impl FnOnce() -> Result<T, Complaint>) -> Result<T, Complaint> {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(panic.downcast_ref::<&str>().copied());
        Err(Complaint::new("a panic", message.unwrap_or_default()))
    })
}

fn seen<T>(result: Result<T, Error>) -> Result<T, Seen> {
    result.map_err(|error| Seen::from(&error))
}

fn error_of(result: &Result<Parse<'_>, Error>) -> Option<Placed> {
    result.as_ref().err().map(placed)
}

fn sorted(parses: &[Seen]) -> Vec<String> {
    let mut texts: Vec<_> = parses.iter().map(|seen| format!("{seen:?}")).collect();
    texts.sort_unstable();
    texts
}
