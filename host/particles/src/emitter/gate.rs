//! When an emitter lets births happen.
//!
//! A switch falls between steps, and the step that it falls in is still to be taken. So it keeps its time.

pub(crate) struct Gate {
    /// Before the first of the `switches`.
    was_open: bool,
    /// The ages after which it is open or not, rising.
    switches: Vec<(f64, bool)>,
    /// No birth up to this age happens.
    cleared_at: Option<f64>,
}

impl Gate {
    pub fn new(is_open: bool) -> Self {
        Self { was_open: is_open, switches: Vec::new(), cleared_at: None }
    }

    pub fn is_open(&self) -> bool {
        self.switches.last().map_or(self.was_open, |&(_, is_open)| is_open)
    }

    pub fn switch(&mut self, age: f64, is_open: bool) {
        self.switches.pop_if(|&mut (last, _)| last == age);
        if is_open != self.is_open() {
            self.switches.push((age, is_open));
        }
    }

    pub fn clear(&mut self, age: f64) {
        self.cleared_at = Some(age);
    }

    /// Whether it lets no birth of this step pass.
    pub fn is_shut(&self) -> bool {
        !self.was_open && self.switches.is_empty()
    }

    /// Whether it lets every birth of this step pass.
    pub fn is_wide_open(&self) -> bool {
        self.was_open && self.is_settled()
    }

    /// Whether it has nothing left to forget.
    pub fn is_settled(&self) -> bool {
        self.switches.is_empty() && self.cleared_at.is_none()
    }

    pub fn lets_pass(&self, age: f64) -> bool {
        // A birth at the very moment of a switch was there before it, also after rounding.
        let age = age - 1e-9;
        let last = self.switches.iter().rev().find(|&&(time, _)| time < age);
        last.map_or(self.was_open, |&(_, is_open)| is_open)
            && self.cleared_at.is_none_or(|cleared| cleared < age)
    }

    /// Forgets what happened before `age`.
    pub fn forget(&mut self, age: f64) {
        let past = self.switches.partition_point(|&(time, _)| time < age);
        self.was_open = self.switches.drain(..past).next_back().map_or(self.was_open, |(_, is_open)| is_open);
        self.cleared_at.take_if(|cleared| *cleared < age);
    }
}
