//! Switches an emitter's emission on and off at exact times.
//!
//! Code switches emission within a step that is still to be taken, so the gate remembers the time of each switch.

pub(crate) struct EmissionGate {
    /// Whether emission was on before the first of the `switches`.
    was_open: bool,
    /// The ages at which emission is switched, in rising order, each with the new state.
    switches: Vec<(f64, bool)>,
    /// The number of switches that have been forgotten.
    past_switches: u32,
    /// The age of the last clearing. No birth up to that age happens.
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

    /// Begins a new epoch without switching emission, so that ribbons break.
    pub fn interrupt(&mut self, age: f64) {
        let is_open = self.is_open();
        self.switches.pop_if(|&mut (last, _)| last == age);
        self.switches.push((age, is_open));
    }

    /// A number that is the same for two births unless a switch or a jump lies between them.
    pub fn epoch_at(&self, age: f64) -> u32 {
        self.past_switches.wrapping_add(self.switches.partition_point(|&(time, _)| time < age - 1e-9) as u32)
    }

    pub fn latest_epoch(&self) -> u32 {
        self.epoch_at(f64::INFINITY)
    }

    pub fn clear(&mut self, age: f64) {
        self.cleared_at = Some(age);
    }

    /// Whether the gate blocks every birth of this step.
    pub fn is_always_closed(&self) -> bool {
        !self.was_open && self.switches.is_empty()
    }

    /// Whether the gate passes every birth of this step.
    pub fn is_always_open(&self) -> bool {
        self.was_open && self.is_steady()
    }

    /// Whether no switch or clearing is pending.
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

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn a_birth_at_the_moment_of_a_switch_or_a_clearing_comes_before_it() {
        let mut gate = EmissionGate::new(true);
        gate.clear(1.0);
        gate.switch(2.0, false);
        assert_eq!(
            [0.5, 1.0, 1.5, 2.0, 2.5].map(|age| gate.is_open_at(age)),
            [false, false, true, true, false]
        );
    }

    #[test]
    fn a_jump_begins_an_epoch_and_leaves_emission_on() {
        let mut gate = EmissionGate::new(true);
        gate.interrupt(1.0);
        assert!(gate.is_open_at(1.5) && gate.epoch_at(0.5) != gate.epoch_at(1.5));
    }

    proptest! {
        #![proptest_config(seeded())]

        /// The gate is set to `states[k]` at the age k.
        #[test]
        fn forgetting_the_past_changes_no_later_state_or_epoch(
            states in vec(any::<bool>(), 1..20),
            past in 0..20_usize,
        ) {
            let mut gate = EmissionGate::new(states[0]);
            states.iter().enumerate().for_each(|(age, &is_open)| gate.switch(age as f64, is_open));
            gate.forget(past as f64);
            for (age, &is_open) in states.iter().enumerate().skip(past) {
                let switches = states[..=age].array_windows().filter(|[a, b]| a != b).count() as u32;
                prop_assert_eq!(
                    (gate.is_open_at(age as f64 + 0.5), gate.epoch_at(age as f64 + 0.5)),
                    (is_open, switches)
                );
            }
        }
    }
}
