//! Reads the derivations out of a forest one at a time, in the specified order.
//!
//! It runs as Prolog would, top-down and trying rules in order, but on a set of nodes that are all
//! known to lead to a parse: the same call from the same position, to different ends or with different
//! categories. So it never meets a dead end and never compares two derivations, and each derivation
//! takes at most one pass over the forest.

use crate::limits::Exceeded;
use crate::memo::budget::{Budget, Growth, Held};
use crate::memo::forest::{EdgeId, NodeId, Sppf};
use dcg_grammar::RuleId;
use dcg_grammar::rows::Run;

dcg_grammar::id!(
    /// A use of a rule.
    FrameId
);

/// A link that leads on to one of a frame's endings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct PathLink {
    before: Option<EdgeId>,
    child: Option<NodeId>,
    after: EdgeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Ending {
    rule: RuleId,
    edge: Option<EdgeId>,
    node: NodeId,
}

/// Where to go on once a call has picked its node: the frame, and the steps over that call.
#[derive(Clone, Copy, Debug)]
struct Return {
    frame: FrameId,
    steps: Run,
}

#[derive(Clone, Copy, Debug)]
struct Frame {
    /// Both are sorted.
    endings: Run,
    steps: Run,
    caller: Option<Return>,
}

/// A choice point: the rules of a call that have yet to be tried, and the lengths to cut the stacks back to.
#[derive(Clone, Copy, Debug)]
struct Choice {
    untried: Run,
    caller: Option<Return>,
    frames: usize,
    steps: usize,
    rules: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    /// The derivation so far, in preorder.
    rules: Vec<RuleId>,
    frames: Vec<Frame>,
    endings: Vec<Ending>,
    steps: Vec<PathLink>,
    choices: Vec<Choice>,
    /// The nodes of the call about to be made. Before the first derivation, the roots.
    candidates: Vec<NodeId>,
    layer: Vec<EdgeId>,
    /// The node that the last derivation was of.
    root: Option<NodeId>,
}

impl Order {
    /// `nodes` are of one slot.
    pub fn new(nodes: Vec<NodeId>) -> Self {
        Self {
            candidates: nodes,
            ..Self::default()
        }
    }

    pub fn next(
        &mut self,
        sppf: &mut Sppf,
        budget: &mut Budget,
    ) -> Result<Option<Vec<RuleId>>, Exceeded> {
        Ok(self
            .next_folded(sppf, budget)?
            .map(|rules| sppf.unfold(rules)))
    }

    /// The next derivation, with a [`Sppf::reference`] for each `once`.
    pub fn next_folded(
        &mut self,
        sppf: &mut Sppf,
        budget: &mut Budget,
    ) -> Result<Option<Vec<RuleId>>, Exceeded> {
        let (mut untried, mut caller) = match self.choices.pop() {
            Some(choice) => {
                self.rules.truncate(choice.rules);
                self.frames.truncate(choice.frames);
                self.steps.truncate(choice.steps);
                self.endings.truncate(choice.untried.end as usize);
                (choice.untried, choice.caller)
            }
            None if self.candidates.is_empty() => return Ok(None),
            None => (self.gather(sppf, budget)?, None),
        };
        loop {
            budget.tick(&mut (&mut *self, &mut *sppf))?;
            let frame = self.enter(sppf, untried, caller, budget);
            caller = self.walk(frame);
            let Some(Return { steps, .. }) = caller else {
                let is_last = self.choices.is_empty();
                return Ok(Some(if is_last {
                    let root = self.root;
                    std::mem::replace(
                        self,
                        Self {
                            root,
                            ..Self::default()
                        },
                    )
                    .rules
                } else {
                    self.rules.clone()
                }));
            };
            let children = steps.of(&self.steps).iter().filter_map(|step| step.child);
            self.candidates.extend(children);
            untried = self.gather(sppf, budget)?;
        }
    }

    /// Lists the endings of the candidates, by rule.
    fn gather(&mut self, sppf: &mut Sppf, budget: &mut Budget) -> Result<Run, Exceeded> {
        let start = self.endings.len();
        for node in self.candidates.drain(..) {
            sppf.expand_shortcuts(node, budget)?;
            self.endings.extend(sppf.endings(node).map(|ending| Ending {
                rule: ending.rule,
                edge: ending.edge,
                node,
            }));
        }
        budget.spend(self.endings.len() - start);
        self.endings[start..].sort_unstable();
        Ok(Run::since(start, &self.endings))
    }

    /// The root that the last derivation belongs to.
    pub fn last_root(&self) -> Option<NodeId> {
        self.root
    }

    /// Takes the first untried rule, and finds the links that lead to its endings.
    fn enter(
        &mut self,
        sppf: &Sppf,
        untried: Run,
        caller: Option<Return>,
        budget: &mut Budget,
    ) -> FrameId {
        let rule = self.endings[untried.start as usize].rule;
        let endings = untried.matching(&self.endings, rule, |ending| ending.rule);
        if endings.end < untried.end {
            self.choices.push(Choice {
                untried: Run {
                    start: endings.end,
                    end: untried.end,
                },
                caller,
                frames: self.frames.len(),
                steps: self.steps.len(),
                rules: self.rules.len(),
            });
        }
        let node = self.endings[untried.start as usize].node;
        let once = (!sppf.once_nodes.is_empty())
            .then(|| sppf.once_nodes.get(&node))
            .flatten();
        self.rules
            .push(once.map_or(rule, |&place| Sppf::reference(place)));
        let start = self.steps.len();
        let last_edges = endings.of(&self.endings).iter();
        (self.layer).extend(last_edges.filter_map(|ending| ending.edge));
        while !self.layer.is_empty() {
            let first = self.steps.len();
            for after in self.layer.drain(..) {
                self.steps.extend(sppf.links(after).map(|link| PathLink {
                    before: link.before,
                    child: link.child,
                    after,
                }));
            }
            (self.layer).extend(self.steps[first..].iter().filter_map(|step| step.before));
            self.layer.sort_unstable();
            self.layer.dedup();
        }
        budget.spend(self.steps.len() - start);
        self.steps[start..].sort_unstable();
        let steps = Run::since(start, &self.steps);
        self.frames.push(Frame {
            endings,
            steps,
            caller,
        });
        FrameId::new(self.frames.len() - 1)
    }

    /// Goes from the start of a rule to the next call, through any rules that end on the way.
    fn walk(&mut self, mut id: FrameId) -> Option<Return> {
        let mut edge = None;
        loop {
            let frame = self.frames[id.index()];
            let steps = frame.steps.matching(&self.steps, edge, |step| step.before);
            match steps.of(&self.steps).first() {
                Some(PathLink { child: Some(_), .. }) => return Some(Return { frame: id, steps }),
                Some(step) => edge = Some(step.after),
                None => {
                    let ending = frame
                        .endings
                        .matching(&self.endings, edge, |ending| ending.edge);
                    let node = Some(self.endings[ending.start as usize].node);
                    self.root = node;
                    let caller = frame.caller?;
                    let step = caller.steps.matching(&self.steps, node, |step| step.child);
                    edge = Some(self.steps[step.start as usize].after);
                    self.release(id, frame);
                    id = caller.frame;
                }
            }
        }
    }

    /// Frees a finished frame and all that is newer, unless a choice can come back to them.
    fn release(&mut self, id: FrameId, frame: Frame) {
        if (self.choices.last()).is_none_or(|choice| choice.frames < id.index()) {
            self.frames.truncate(id.index());
            self.steps.truncate(frame.steps.start as usize);
            self.endings.truncate(frame.endings.start as usize);
        }
    }
}

impl Held for Order {
    fn survey(&mut self, growth: &mut Growth) -> Result<(), Exceeded> {
        growth.vector(&mut self.rules)?;
        growth.vector(&mut self.frames)?;
        growth.vector(&mut self.endings)?;
        growth.vector(&mut self.steps)?;
        growth.vector(&mut self.choices)
    }
}
