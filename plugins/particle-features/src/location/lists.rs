//! Births at the points of a list.

use mote_plugin_api::QueryResults;
use mote_plugin_api::attributes::MESH_FRAME;
use mote_plugin_api::prelude::*;

use super::within;
use crate::{HUGE, WGSL};

#[derive(Clone, Copy, PartialEq, Choice)]
pub enum Pick {
    /// Each particle takes any point, all with the same chance.
    Random,
    /// Particles take the points one after the other, and start again after the last.
    InOrder,
}

impl Pick {
    /// An index below `count`, for a particle with this [`ORDER`] and these random numbers.
    #[inline(always)]
    fn index(self, count: usize, (order, random): (u32, [f32; 2])) -> usize {
        match self {
            Self::Random => ((fine_share(random) * count as f64) as usize).min(count - 1),
            Self::InOrder => order as usize % count,
        }
    }

    /// The bindings that [`index`](Self::index) needs. Particles store their order only if a pass binds it.
    fn bindings(self) -> (Attribute<u32>, Random<2>) {
        (if self == Self::InOrder { ORDER } else { FEATURE }, Random)
    }
}

/// A uniform number from 0 to 1 that is fine enough to choose among millions.
#[inline(always)]
pub fn fine_share([coarse, fine]: [f32; 2]) -> f64 {
    f64::from(coarse) + f64::from(fine) / f64::from(1 << 24)
}

/// Plans births at these points, each of which has a normal. If they are `in_mesh_space`, they go through [`MESH_FRAME`].
pub fn plan_points(plan: &mut Plan, points: Vec<(Vec3, Vec3)>, pick: Pick, in_mesh_space: bool) {
    let extent = Extent::around(points.iter().map(|&(point, _)| point));
    plan.reach(move |_| within(extent));
    let constants = [points.len() as f32, (pick == Pick::InOrder).into()];
    let data = points
        .iter()
        .flat_map(|&(point, normal)| [point, normal])
        .flat_map(|vector| vector.to_array())
        .collect();
    let outputs = (Mut(POSITION), Mut(NORMAL));
    if in_mesh_space {
        plan.batches(Stage::Locate, (outputs, MESH_FRAME, pick.bindings()), move |particles| {
            if !points.is_empty() {
                particles.each(|((position, normal), frame, draw)| {
                    let (point, own_normal) = points[pick.index(points.len(), draw)];
                    (*position, *normal) = (*position + frame.point(point), frame.rotation * own_normal);
                });
            }
            Ok(())
        })
        .on_gpu_with_data(WGSL, "std_attached_points", &constants, data);
    } else {
        plan.batches(Stage::Locate, (outputs, pick.bindings()), move |particles| {
            if !points.is_empty() {
                particles.each(|((position, normal), draw)| {
                    let (point, own_normal) = points[pick.index(points.len(), draw)];
                    (*position, *normal) = (*position + point, own_normal);
                });
            }
            Ok(())
        })
        .on_gpu_with_data(WGSL, "std_points", &constants, data);
    }
}

/// Gives birth at given points.
///
/// position += one of the points.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationPoints", guid = "13c024b0-a28a-4312-a208-259ff6c98898")]
struct LocationPoints {
    /// The points.
    #[param(id = "PNTS", unit = "m", min = -HUGE, max = HUGE, default = vec![Vec3::ZERO])]
    points: Vec<Vec3>,
    /// A normal for each point, of any length. Without them, all are +Z.
    #[param(id = "NRMS", min = -HUGE, max = HUGE, default = Vec::new())]
    normals: Vec<Vec3>,
    /// Which point a particle takes.
    #[param(id = "PICK", default = Pick::Random)]
    pick: Pick,
}

impl ParticleFeature for LocationPoints {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let (points, normals) = (self.points.len(), self.normals.len());
        if points == 0 {
            return Err(Error::invalid_input("it needs at least one point").at_parameter("points"));
        }
        if normals != 0 && normals != points {
            let message =
                format!("there are {normals} normals for {points} points; give one for each, or none");
            return Err(Error::invalid_input(message).at_parameter("normals"));
        }
        let normals = self.normals.into_iter().map(math::direction).chain(std::iter::repeat(Vec3::Z));
        plan_points(plan, self.points.into_iter().zip(normals).collect(), self.pick, false);
        Ok(())
    }
}

/// Gives birth where a query finds room.
///
/// position += one of the query's results, wherever the emitter is. If it finds nothing, nothing is born.
///
/// The query runs when the emitter is added. Its parameter `emitter`, if it has one, is the emitter's
/// position, and those that are named as the effect's own take their values.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationQuery", guid = "79cb1096-2ec1-4476-8f40-841b366721ea")]
struct LocationQuery {
    /// The query's file. Its `keep` decides how many results there are.
    #[param(id = "QURY")]
    query: QueryResults,
    /// Which result a particle takes. The results are ordered from the best.
    #[param(id = "PICK", default = Pick::Random)]
    pick: Pick,
}

impl ParticleFeature for LocationQuery {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let Self { query, pick } = self;
        if query.points().is_empty() {
            plan.set(properties::MUTED, true);
        }
        let (count, data) =
            (query.points().len() as f32, query.points().iter().flat_map(Vec3::to_array).collect());
        plan.batches(Stage::Locate, (Mut(POSITION), SOURCE_FRAME, pick.bindings()), move |particles| {
            if let points @ [_, ..] = query.points() {
                particles.each(|(position, source, draw)| {
                    *position += source.local_point(points[pick.index(points.len(), draw)]);
                });
            }
            Ok(())
        })
        .on_gpu_with_data(WGSL, "std_query_points", &[count, (pick == Pick::InOrder).into()], data);
        Ok(())
    }
}
