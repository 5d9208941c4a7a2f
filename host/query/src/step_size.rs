//! How much work one step of a query does.

/// The size of a task's steps, which changes no result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StepSize {
    /// Steps take some tens of microseconds, on the caller's thread.
    TimeSliced,
    /// Steps are as large as is fastest, and use all threads.
    Blocking,
}

impl StepSize {
    pub fn items_to_generate(self) -> usize {
        if self == Self::TimeSliced { 1024 } else { 16_384 }
    }

    pub fn items_to_select(self) -> usize {
        if self == Self::TimeSliced { 256 } else { 16_384 }
    }

    /// The items in one call of an evaluator of this cost, and in all the calls that are under way together.
    pub fn job_and_wave(self, cost: u32) -> (usize, usize) {
        const CALL_NANOSECONDS: u32 = 10_000;
        let affordable = |nanoseconds: u32| 1 << (nanoseconds / cost.max(1)).clamp(8, 256).ilog2();
        match self {
            Self::TimeSliced => (affordable(CALL_NANOSECONDS), 256),
            Self::Blocking => (affordable(10 * CALL_NANOSECONDS), 16_384),
        }
    }
}
