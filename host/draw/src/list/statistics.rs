//! What drawing took.

/// What a frame took, over all its cameras.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The cameras that were drawn anew.
    pub cameras: usize,
    /// The draws of particles and scenery, in all passes.
    pub draw_calls: usize,
    /// The particles that were not culled, once for each of their render features.
    pub particles: usize,
    /// The point lights that shone.
    pub lights: usize,
    /// The particles' area times their fill cost, in pictures, before any limit.
    pub fill: f32,
    /// How long the CPU took to make, cull, sort and upload what was drawn.
    pub preparation: std::time::Duration,
}

impl Statistics {
    /// Adds what another camera took.
    #[doc(hidden)]
    pub fn accumulate(&mut self, other: Self) {
        self.cameras += other.cameras;
        self.draw_calls += other.draw_calls;
        self.particles += other.particles;
        self.lights += other.lights;
        self.fill += other.fill;
        self.preparation += other.preparation;
    }
}
