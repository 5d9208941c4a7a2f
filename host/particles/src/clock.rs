//! Time within the fixed steps.

use mote_plugin_api::math;

/// The time interval of one step. A partial step ends before the next fixed step does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    /// The number of whole steps before this one.
    pub index: u64,
    /// The length of a whole step, in seconds.
    pub step: f64,
    /// The end, in seconds since the simulation began.
    pub end: f64,
}

impl Clock {
    pub fn whole(index: u64, step: f64) -> Self {
        Self { index, step, end: (index + 1) as f64 * step }
    }

    /// The partial step that leads to `time`, which is empty if `time` falls on a whole step.
    pub fn partial(time: f64, step: f64) -> Self {
        let steps = time / step;
        let on_step = (steps - steps.round()).abs() <= steps * 4.0 * f64::EPSILON;
        let index = if on_step { steps.round() } else { steps.floor() };
        Self { index: index as u64, step, end: if on_step { index * step } else { time } }
    }

    pub fn start(&self) -> f64 {
        self.index as f64 * self.step
    }

    pub fn is_whole(&self) -> bool {
        self.end == (self.index + 1) as f64 * self.step
    }

    /// When a particle was born, from the low bits of its step's index and its seconds into that step.
    pub fn birth_time(&self, birth_step: u32, offset: f32) -> f64 {
        let steps_ago = (self.index as u32).wrapping_sub(birth_step);
        (self.index as f64 - f64::from(steps_ago)) * self.step + f64::from(offset)
    }

    /// The seconds from the start to the end.
    pub fn elapsed(&self) -> f32 {
        (if self.is_whole() { self.step } else { self.end - self.start() }) as f32
    }

    pub fn ages(&self) -> Ages {
        let (index, step) = (self.index as u32, self.step as f32);
        match self.elapsed() {
            // The same moment as the last step's end, computed the same way, so that no particle dies twice.
            0.0 => Ages { index: index.wrapping_sub(1), step, elapsed: step },
            elapsed => Ages { index, step, elapsed },
        }
    }
}

/// Computes ages from the time of birth, so that no error adds up from step to step.
#[derive(Clone, Copy)]
pub(crate) struct Ages {
    index: u32,
    step: f32,
    elapsed: f32,
}

impl Ages {
    /// The three words of `MoteStepInputs` in `shaders/simulation/particle.wgsl` from which the GPU computes ages.
    pub fn words(self) -> [u32; 3] {
        [self.index, self.step.to_bits(), self.elapsed.to_bits()]
    }

    /// The age of a particle that was born `offset` seconds into the step with this index.
    #[inline(always)]
    pub fn age(self, birth_step: u32, offset: f32) -> f32 {
        let steps = self.index.wrapping_sub(birth_step).cast_signed() as f32;
        math::max(steps * self.step + (self.elapsed - offset), 0.0)
    }

    /// A particle's age when its part of the step begins.
    #[inline(always)]
    pub fn age_before(self, birth_step: u32, offset: f32) -> f32 {
        Self { elapsed: 0.0, ..self }.age(birth_step, offset)
    }

    /// Whether a particle of this age is dead. Rounding must not keep it alive at the very moment of its death, so
    /// the test errs the other way by a few units in the last place.
    #[inline(always)]
    pub fn is_dead(self, age: f32, lifetime: f32) -> bool {
        age + (age + self.step) * (3.0 * f32::EPSILON) >= lifetime
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn every_frame_time_at_60_fps_is_a_whole_step() {
        for frame in (0..5_000_000).step_by(7) {
            let clock = Clock::partial(frame as f64 / 60.0, 1.0 / 60.0);
            assert_eq!((clock.index, clock.elapsed()), (frame, 0.0));
        }
    }

    #[test]
    fn ages_and_birth_times_survive_the_wrap_of_the_stored_step() {
        let (birth_step, clock) = (u32::MAX - 1, Clock::whole((1 << 32) + 2, 0.25));
        assert_eq!(clock.birth_time(birth_step, 0.125), f64::from(birth_step) * 0.25 + 0.125);
        assert_eq!(clock.ages().age(birth_step, 0.125), 5.0 * 0.25 - 0.125);
        assert_eq!(clock.ages().age_before(birth_step, 0.125), 4.0 * 0.25 - 0.125);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_partial_step_ends_at_its_time_within_one_step(time in 0.0..1e6_f64, step in 1e-4..1.0_f64) {
            let clock = Clock::partial(time, step);
            prop_assert!((clock.end - time).abs() <= 1e-15 * time);
            prop_assert!(clock.start() <= clock.end && clock.end < clock.start() + step);
        }

        #[test]
        fn an_age_is_as_precise_after_days_as_at_the_start(
            born in 0..50_000_000_u32,
            share in 0.0..1.0_f64,
            age in 0.0..9.0_f64,
        ) {
            let step = 1.0 / 60.0;
            let now = Clock::partial((f64::from(born) + share) * step + age, step);
            prop_assert!((f64::from(now.ages().age(born, (share * step) as f32)) - age).abs() < 2e-6);
        }

        #[test]
        fn a_particle_dies_in_the_step_that_ends_with_its_lifetime(
            steps in 2..5000_u64,
            born in 0..1_000_000_u64,
        ) {
            let (step, lifetime) = (1.0 / 60.0, (steps as f64 / 60.0) as f32);
            let is_dead = |clock: Clock| clock.ages().is_dead(clock.ages().age(born as u32, 0.0), lifetime);
            prop_assert!(!is_dead(Clock::whole(born + steps - 2, step)));
            prop_assert!(is_dead(Clock::whole(born + steps - 1, step)));
            prop_assert!(is_dead(Clock::partial((born + steps) as f64 * step, step)));
        }
    }
}
