//! What a check found wrong.

use std::fmt::{Debug, Display};

#[derive(Clone, Debug)]
pub struct Complaint {
    /// What kind of thing is wrong, such as `count on Auto`. Complaints are grouped by it.
    pub topic: String,
    pub details: String,
}

pub type Checked = Result<(), Complaint>;

impl Complaint {
    pub fn new(topic: &str, details: impl Display) -> Self {
        Self {
            topic: topic.to_owned(),
            details: details.to_string(),
        }
    }

    /// Says where it happened.
    #[must_use]
    pub fn after(mut self, circumstances: impl Display) -> Self {
        self.details = format!("{circumstances}\n{}", self.details);
        self
    }
}

pub fn same<T: PartialEq + Debug>(topic: &str, got: T, want: T) -> Checked {
    if got == want {
        return Ok(());
    }
    let (got, want) = (format!("{got:?}"), format!("{want:?}"));
    let pairs = got.bytes().zip(want.bytes());
    let alike = pairs.take_while(|(a, b)| a == b).count();
    let from = got.floor_char_boundary(alike.saturating_sub(300));
    let details = format!(
        "  got  {:.600}\n  want {:.600}",
        &got[from..],
        &want[from..]
    );
    Err(Complaint::new(topic, details))
}

/// Fails with the shortest few complaints, which are the easiest to study.
pub fn assert_all(checks: impl Iterator<Item = (String, Checked)>) {
    let (mut total, mut complaints) = (0, Vec::new());
    for (name, checked) in checks {
        total += 1;
        if let Err(Complaint { topic, details }) = checked {
            complaints.push(format!("--- {name}: {topic}\n{details}"));
        }
    }
    complaints.sort_by_key(String::len);
    let shown = complaints[..complaints.len().min(4)].join("\n");
    assert!(total > 0, "nothing was checked");
    assert!(
        complaints.is_empty(),
        "{} of {total} are wrong\n{shown}",
        complaints.len()
    );
}
