//! When an emitter lets births happen.
//!
//! A switch falls between steps, and the step that it falls in is still to be taken. So it keeps its time.

pub(crate) struct EmissionGate {
    /// Before the first of the `switches`.
    was_open: bool,
    /// The ages after which it is open or not, rising.
    switches: Vec<(f64, bool)>,
    /// How many switches it has forgotten.
    past_switches: u32,
    /// No birth up to this age happens.
    cleared_at: Option<f64>,
}

impl EmissionGate {
    pub fn new(is_open: bool) -> Self {
        Self { was_open: is_open, switches: Vec::new(), past_switches: 0, cleared_at: None }
    }

    pub fn is_open(&self) -> bool {
        self.switches.last().map_or(self.was_open, |&(_, is_open)| is_open)
    }

    pub fn switch(&mut self, age: f64, is_open: bool) {
        if is_open != self.is_open() {
            self.switches.pop_if(|&mut (last, _)| last == age);
            self.switches.push((age, is_open));
        }
    }

    /// Begins a new epoch, and stays as it is.
    pub fn interrupt(&mut self, age: f64) {
        let is_open = self.is_open();
        self.switches.pop_if(|&mut (last, _)| last == age);
        self.switches.push((age, is_open));
    }

    /// A number that is the same for two births if nothing has come between them.
    pub fn epoch_at(&self, age: f64) -> u32 {
        self.past_switches.wrapping_add(self.switches.partition_point(|&(time, _)| time < age - 1e-9) as u32)
    }

    pub fn latest_epoch(&self) -> u32 {
        self.epoch_at(f64::INFINITY)
    }

    pub fn clear(&mut self, age: f64) {
        self.cleared_at = Some(age);
    }

    /// Whether it lets no birth of this step pass.
    pub fn is_always_closed(&self) -> bool {
        !self.was_open && self.switches.is_empty()
    }

    /// Whether it lets every birth of this step pass.
    pub fn is_always_open(&self) -> bool {
        self.was_open && self.is_steady()
    }

    /// Whether it has nothing left to forget.
    pub fn is_steady(&self) -> bool {
        self.switches.is_empty() && self.cleared_at.is_none()
    }

    pub fn is_open_at(&self, age: f64) -> bool {
        // A birth at the very moment of a switch was there before it, also after rounding.
        let age = age - 1e-9;
        let last = self.switches.iter().rev().find(|&&(time, _)| time < age);
        last.map_or(self.was_open, |&(_, is_open)| is_open)
            && self.cleared_at.is_none_or(|cleared| cleared < age)
    }

    /// Forgets what happened before `age`.
    pub fn forget(&mut self, age: f64) {
        let past = self.switches.partition_point(|&(time, _)| time < age);
        self.past_switches = self.past_switches.wrapping_add(past as u32);
        self.was_open = self.switches.drain(..past).next_back().map_or(self.was_open, |(_, is_open)| is_open);
        self.cleared_at.take_if(|cleared| *cleared < age);
    }
}
