//! A text with its undo history.

use std::collections::VecDeque;

use mote_plugin_api::Result;

/// Something outside the text that a step has changed.
pub trait Reversible {
    /// Undoes the change, or does it again.
    fn revert(&self, is_undo: bool) -> Result<()>;
    /// The bytes of memory that the change holds.
    fn bytes(&self) -> usize;
}

/// The one range in which two texts differ.
struct Delta {
    start: usize,
    old: String,
    new: String,
}

impl Delta {
    fn between(old: &str, new: &str) -> Self {
        let same = |old: &mut dyn Iterator<Item = char>, new: &mut dyn Iterator<Item = char>| -> usize {
            old.zip(new).take_while(|(old, new)| old == new).map(|(letter, _)| letter.len_utf8()).sum()
        };
        let start = same(&mut old.chars(), &mut new.chars());
        let (old, new) = (&old[start..], &new[start..]);
        let end = same(&mut old.chars().rev(), &mut new.chars().rev());
        Self { start, old: old[..old.len() - end].to_owned(), new: new[..new.len() - end].to_owned() }
    }

    fn revert(&self, text: &mut String, is_undo: bool) {
        let (from, to) = if is_undo { (&self.new, &self.old) } else { (&self.old, &self.new) };
        text.replace_range(self.start..self.start + from.len(), to);
    }
}

enum Change {
    Text(Delta),
    Other(Box<dyn Reversible>),
}

impl Change {
    fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(Delta { old, new, .. }) => old.len() + new.len(),
                Self::Other(other) => other.bytes(),
            }
    }
}

struct Step {
    description: String,
    changes: Vec<Change>,
}

/// The description of a step so far, with the depth of the group that gave it.
type Hint = Option<(usize, String)>;

/// A text, the steps that have led to it, and those that were undone.
pub struct History {
    text: String,
    steps: VecDeque<Step>,
    done: usize,
    /// The changes of all open groups; and where each group's start, with the hint as it was then.
    pending: Vec<Change>,
    groups: Vec<(usize, Hint)>,
    hint: Hint,
    max_bytes: usize,
    version: u64,
}

impl History {
    /// A history with no steps yet. The oldest steps are forgotten while all hold more than `max_bytes`, but never
    /// the newest.
    pub fn new(text: String, max_bytes: usize) -> Self {
        Self {
            text,
            steps: VecDeque::new(),
            done: 0,
            pending: Vec::new(),
            groups: Vec::new(),
            hint: None,
            max_bytes,
            version: 0,
        }
    }

    /// The text as it is now.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A counter that rises with each change to the text or the steps.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The description of each step, from the oldest.
    pub fn descriptions(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().map(|step| step.description.as_str())
    }

    /// The number of steps that are done.
    pub fn done(&self) -> usize {
        self.done
    }

    /// How many groups are open.
    pub fn depth(&self) -> usize {
        self.groups.len()
    }

    /// Whether the open groups have changed the text.
    pub fn has_pending_text(&self) -> bool {
        self.pending.iter().any(|change| matches!(change, Change::Text(_)))
    }

    /// Opens a group.
    pub fn begin(&mut self) {
        self.hint.take_if(|_| self.groups.is_empty());
        self.groups.push((self.pending.len(), self.hint.clone()));
    }

    /// Changes the text, as a group of its own.
    pub fn write(&mut self, text: String, description: &str) {
        if text != self.text {
            let delta = Delta::between(&std::mem::replace(&mut self.text, text), &self.text);
            self.add(Change::Text(delta), description);
        }
    }

    /// Records something that has been done, as a group of its own.
    pub fn record(&mut self, other: Box<dyn Reversible>, description: &str) {
        self.add(Change::Other(other), description);
    }

    fn add(&mut self, change: Change, description: &str) {
        self.begin();
        self.pending.push(change);
        self.version += 1;
        self.accept(description);
    }

    /// Closes the innermost group. The outermost becomes a step, unless it has changed nothing. Without a
    /// description, it takes that of the first group in it.
    pub fn accept(&mut self, description: &str) {
        if self.groups.pop().is_none_or(|(start, _)| start == self.pending.len()) {
            return;
        }
        self.merge_deltas();
        // The first description counts, unless a group around it has its own.
        let depth = self.groups.len();
        if !description.is_empty() && self.hint.as_ref().is_none_or(|&(own, _)| depth < own) {
            self.hint = Some((depth, description.to_owned()));
        }
        if depth > 0 {
            return;
        }
        let description = self.hint.take().map(|(_, description)| description).unwrap_or_default();
        if !self.pending.is_empty() {
            self.steps.truncate(self.done);
            self.steps.push_back(Step { description, changes: std::mem::take(&mut self.pending) });
            let size = |step: &Step| {
                step.description.len()
                    + step
                        .changes
                        .iter()
                        .map(Change::bytes)
                        .fold(0, usize::saturating_add)
                        .min(self.max_bytes)
            };
            let mut bytes: usize = self.steps.iter().map(size).sum();
            while bytes > self.max_bytes && self.steps.len() > 1 {
                bytes -= self.steps.pop_front().as_ref().map_or(0, size);
            }
            self.done = self.steps.len();
            self.version += 1;
        }
    }

    /// Merges the innermost group's last deltas into one, so that a long drag costs no more than a short one.
    fn merge_deltas(&mut self) {
        let (start, mut before) = (self.groups.last().map_or(0, |&(start, _)| start), self.text.clone());
        while self.pending.len() > start
            && let Some(Change::Text(delta)) = self.pending.pop_if(|change| matches!(change, Change::Text(_)))
        {
            delta.revert(&mut before, true);
        }
        self.pending.extend((before != self.text).then(|| Change::Text(Delta::between(&before, &self.text))));
    }

    /// Undoes the innermost group, and closes it.
    pub fn cancel(&mut self) -> Result<()> {
        let Some((start, hint)) = self.groups.pop() else { return Ok(()) };
        self.hint = hint;
        let changes = self.pending.split_off(start);
        self.version += u64::from(!changes.is_empty());
        revert(changes.iter().rev(), &mut self.text, true)
    }

    /// Undoes or redoes until so many steps are done, unless a group has changed something. It goes on after an
    /// error, so that the text is always that of a whole step.
    pub fn jump(&mut self, done: usize) -> Result<()> {
        if !self.pending.is_empty() {
            return Ok(());
        }
        let (from, to) = (self.done, done.min(self.steps.len()));
        let changes = self.steps.range(from.min(to)..from.max(to)).flat_map(|step| &step.changes);
        (self.done, self.version) = (to, self.version + u64::from(from != to));
        if to < from {
            revert(changes.rev(), &mut self.text, true)
        } else {
            revert(changes, &mut self.text, false)
        }
    }
}

fn revert<'a>(changes: impl Iterator<Item = &'a Change>, text: &mut String, is_undo: bool) -> Result<()> {
    let mut outcome = Ok(());
    for change in changes {
        match change {
            Change::Text(delta) => delta.revert(text, is_undo),
            Change::Other(other) => outcome = outcome.and(other.revert(is_undo)),
        }
    }
    outcome
}
