//! What a renderer reads of particles, besides their attributes.

use glam::Vec2;
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Batch, ParamRange};

use super::{Particle, Particles};
use crate::bounds::footprint_margin;
use crate::program::ParameterChannel;

/// The size of the geometry that one render feature draws for one particle now.
#[derive(Clone, Copy, Debug)]
pub struct ParticleExtent {
    /// The particle.
    pub particle: Particle,
    /// The width and height with a square image, in metres.
    pub extent: Vec2,
    /// The metres that the geometry may reach beyond `extent`, in any direction.
    pub margin: f32,
}

impl Particles<'_> {
    /// The size of each particle's geometry, for the render feature with this index in the component.
    pub fn extents(&mut self, feature: usize) -> Result<Vec<ParticleExtent>> {
        let (step, own) = (self.step, self.render_values(Some(feature))?);
        let Some((planned, render_info)) = step.program.render_feature(feature) else {
            return Ok(Vec::new());
        };
        let extent_of = |(index, particle): (usize, Particle)| {
            let results = &step.emitters[particle.emitter.key].results;
            let footprint = if own.is_empty() {
                render_info.footprint(&planned.feature, results)?
            } else {
                let mut ranges = planned.ranges(results);
                for (which, values) in &own {
                    let ParamRange { min, max } = &mut ranges[which.parameter];
                    (min[which.channel], max[which.channel]) = (values[index], values[index]);
                }
                render_info.footprint_within(&planned.feature, &ranges)?
            };
            let margin = footprint_margin(footprint, particle.size, particle.velocity.length());
            Ok(ParticleExtent { particle, extent: Vec2::from(footprint.extent) * particle.size, margin })
        };
        self.iter().enumerate().map(extent_of).collect()
    }

    /// The varying floats that are read when particles are drawn, each with its value for every particle of this
    /// batch. With a `feature`, only the floats of the feature with that index are listed.
    pub fn render_values(&mut self, feature: Option<usize>) -> Result<Vec<(ParameterChannel, Vec<f32>)>> {
        let program = self.step.program;
        let values = |batch: &Batch<'_>| {
            (0..batch.count).map(|index| f32::from_bits(batch.columns[0].word(index))).collect()
        };
        let sample = |which| Ok((which, self.with_batch(&program.sampling(&[which])?, values)));
        let is_wanted = |which: &ParameterChannel| feature.is_none_or(|feature| which.feature == feature);
        program.render_channels().into_iter().filter(is_wanted).map(sample).collect()
    }
}
