//! The passes that the host adds to those of the features.

use mote_plugin_api::attributes::{DELTA, NORMAL, POSITION, SOURCE_FRAME, VELOCITY};
use mote_plugin_api::collision::{CONTACT, LEG, Leg, NOTHING};
use mote_plugin_api::kinds::Plan;
use mote_plugin_api::prelude::{Mut, Stage, math};

/// The WGSL source of the host's passes is empty, since every shader includes `shaders/simulation/particle.wgsl`.
const IN_HOST: &str = "";

/// Turns a newborn from its source's frame into the world's.
pub(super) fn enter_world(plan: &mut Plan, has_velocity: bool, has_normal: bool) {
    plan.each(Stage::Launch, (Mut(POSITION), SOURCE_FRAME), |(position, frame)| {
        *position = frame.point(*position)
    })
    .on_gpu(IN_HOST, "enter_point", &[]);
    if has_velocity {
        plan.each(Stage::Launch, (Mut(VELOCITY), SOURCE_FRAME), |(velocity, frame)| {
            *velocity = frame.vector(*velocity)
        })
        .on_gpu(IN_HOST, "enter_vector", &[]);
    }
    if has_normal {
        plan.each(Stage::Launch, (Mut(NORMAL), SOURCE_FRAME), |(normal, frame)| {
            *normal = frame.rotation * *normal
        })
        .on_gpu(IN_HOST, "enter_normal", &[]);
    }
}

pub(super) fn begin_leg(plan: &mut Plan) {
    plan.each(
        Stage::Carry,
        (Mut(LEG), POSITION, VELOCITY, DELTA),
        #[inline(always)]
        |(leg, start, velocity, seconds)| *leg = Leg { start, velocity, seconds, ..LEG.initial() },
    )
    .on_gpu(IN_HOST, "begin_leg", &[]);
}

/// Keeps colliders from testing a clear leg again, while other particles of its chunk go on bouncing.
pub(super) fn close_clear_legs(plan: &mut Plan) {
    plan.each(
        Stage::Respond,
        (Mut(LEG), CONTACT),
        #[inline(always)]
        |(leg, contact)| {
            *leg = math::select(contact.feature == NOTHING, Leg { seconds: 0.0, number: 1, ..*leg }, *leg)
        },
    )
    .on_gpu(IN_HOST, "close_clear_leg", &[]);
}
