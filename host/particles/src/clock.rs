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
    /// The three words of `Given` in `shaders/simulation/particle.wgsl` from which the GPU computes ages.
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
    use super::*;

    #[test]
    fn every_frame_time_at_60_fps_is_a_whole_step() {
        for frame in (0..5_000_000).step_by(7) {
            let clock = Clock::partial(frame as f64 / 60.0, 1.0 / 60.0);
            assert_eq!((clock.index, clock.elapsed()), (frame, 0.0));
        }
    }
}
