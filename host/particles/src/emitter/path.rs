//! The path of an emitter or a target.

use glam::Vec3;
use mote_document::scene::{Keyframe, MAX_KEYFRAMES};
use mote_plugin_api::{Error, Frame, Quaternion, Result};

/// Two times that differ by less than this are the same. The tolerance covers the rounding of a birth's time.
const TOLERANCE: f64 = 1e-6;

/// A keyframed transform, by an emitter's age. It is linear between keys, and holds the first and the last key.
#[derive(Clone, Debug)]
pub struct Path {
    /// The keys in the order of time, of which there is at least one. Two keys at one time make a jump.
    keys: Vec<PathKey>,
    loops: bool,
    /// The frame that the keys stand in.
    base: Frame,
}

#[derive(Clone, Copy, Debug)]
struct PathKey {
    time: f64,
    frame: Frame,
    /// Euler angles. Where both ends of a segment have them, they are interpolated, so a segment can make many
    /// turns.
    angles: Option<Vec3>,
}

impl<F: Into<Frame>> From<F> for Path {
    /// A path that stays in one place.
    fn from(frame: F) -> Self {
        Self {
            keys: vec![PathKey { time: 0.0, frame: frame.into(), angles: None }],
            loops: false,
            base: Frame::IDENTITY,
        }
    }
}

impl Path {
    /// A path along keyframes, whose times are the emitter's ages and must rise. If it `loops`, they repeat for
    /// ever.
    pub fn along(keyframes: &[Keyframe], loops: bool) -> Result<Self> {
        let key =
            |&Keyframe { time, pose }| PathKey { time, frame: pose.into(), angles: Some(pose.rotation) };
        let path = Self { keys: keyframes.iter().map(key).collect(), loops, base: Frame::IDENTITY };
        let times_rise = keyframes.iter().all(|keyframe| keyframe.time.is_finite())
            && keyframes.is_sorted_by(|a, b| a.time <= b.time);
        if !(1..=MAX_KEYFRAMES).contains(&keyframes.len()) || !times_rise || loops && path.period() <= 0.0 {
            let message = format!(
                "a path has 1 to {MAX_KEYFRAMES} keyframes whose times rise, and a loop takes some time"
            );
            return Err(Error::invalid_input(message));
        }
        Ok(path)
    }

    /// The same path, relative to `base`.
    #[must_use]
    pub fn within(self, base: Frame) -> Self {
        Self { base: base * self.base, ..self }
    }

    /// Checks that all frames are valid, and normalises their rotations.
    pub(crate) fn checked(mut self) -> Result<Self> {
        self.base = checked_frame(self.base)?;
        for key in &mut self.keys {
            key.frame = checked_frame(key.frame)?;
        }
        Ok(self)
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.keys.len() == 1
    }

    fn period(&self) -> f64 {
        self.keys[self.keys.len() - 1].time - self.keys[0].time
    }

    fn wrapped(&self, age: f64) -> f64 {
        let first = self.keys[0].time;
        if self.loops { first + (age - first).rem_euclid(self.period()) } else { age }
    }

    /// The two keys around `time`.
    fn segment(&self, time: f64) -> Option<&[PathKey; 2]> {
        let next = self.keys.partition_point(|key| key.time <= time);
        self.keys[next.checked_sub(1)?..].first_chunk()
    }

    pub(crate) fn at(&self, age: f64) -> Frame {
        let time = self.wrapped(age);
        let end = || self.keys[if time < self.keys[0].time { 0 } else { self.keys.len() - 1 }].frame;
        self.base * self.segment(time).map_or_else(end, |segment| interpolate(segment, time))
    }

    /// The velocity of a point in the moving frame. At a key, the segment before counts, as the future may be
    /// unknown.
    pub(crate) fn velocity(&self, age: f64, point: Vec3) -> Vec3 {
        let is_start = (age - self.keys[0].time).abs() <= TOLERANCE;
        let time = self.wrapped(if is_start { self.keys[0].time } else { age - TOLERANCE });
        let Some(segment @ [from, to]) = self.segment(time) else { return Vec3::ZERO };
        let mut velocity = (to.frame.position - from.frame.position) / (to.time - from.time) as f32;
        if point != Vec3::ZERO {
            const SPAN: f64 = 1e-3;
            let [before, after] =
                [time - 0.5 * SPAN, time + 0.5 * SPAN].map(|time| interpolate(segment, time).vector(point));
            velocity += (after - before) / SPAN as f32;
        }
        self.base.vector(velocity)
    }

    /// Whether the path is known to stand still between two ages, and just before.
    pub(crate) fn is_still(&self, from: f64, to: f64) -> bool {
        let (first, last) = (self.keys[0].time, self.keys[self.keys.len() - 1].time);
        self.is_fixed() || !self.loops && (to < first - TOLERANCE || from > last + TOLERANCE)
    }

    /// Whether the path jumps after the age `from`, and no later than `to`.
    pub(crate) fn jumps(&self, from: f64, to: f64) -> bool {
        let start = self.wrapped(from);
        let (end, last) = (start + (to - from), self.keys[self.keys.len() - 1]);
        let later = &self.keys[self.keys.partition_point(|key| key.time <= start)..];
        let is_jump = |[a, b]: &[PathKey; 2]| a.time == b.time && a.frame.position != b.frame.position;
        self.loops && end >= last.time && last.frame.position != self.keys[0].frame.position
            || later.array_windows().take_while(|[key, _]| key.time <= end).any(is_jump)
    }

    /// Moves linearly from the frame at the age `from` to `frame` at the age `to`, and stays there.
    pub(crate) fn move_linearly(&mut self, from: f64, to: f64, frame: Frame) {
        let here = PathKey { time: from, frame: self.at(from), angles: None };
        let last = self.keys[self.keys.len() - 1];
        if self.loops || self.base != Frame::IDENTITY || last.time > from {
            *self = Self { keys: vec![here], ..Self::from(here.frame) };
        } else if here.frame == frame {
            return;
        } else if last.time < from {
            self.keys.push(here);
        } else if matches!(self.keys[..], [.., before, _] if before.time == to) {
            // A paused emitter may jump any number of times.
            self.keys.pop();
        }
        self.keys.push(PathKey { time: to, frame, angles: None });
    }

    fn is_keyframed(&self) -> bool {
        self.keys[self.keys.len() - 1].angles.is_some()
    }

    /// Drops the keys that code has added before `age`.
    pub(crate) fn forget(&mut self, age: f64) {
        if !self.is_keyframed() {
            self.keys
                .drain(..self.keys.partition_point(|key| key.time < age - 2.0 * TOLERANCE).saturating_sub(1));
        }
    }

    /// Prepares the path for an emitter that starts again: unless it has keyframes, it stays at its last frame.
    pub(crate) fn rewind(&mut self) {
        if !self.is_keyframed() {
            *self = Self::from(self.at(f64::INFINITY));
        }
    }
}

fn interpolate([from, to]: &[PathKey; 2], time: f64) -> Frame {
    let share = ((time - from.time) / (to.time - from.time)) as f32;
    let frame = from.frame.lerp(to.frame, share);
    match from.angles.zip(to.angles) {
        Some((from, to)) if from != to => {
            Frame { rotation: Quaternion::from_angles(from + (to - from) * share), ..frame }
        }
        _ => frame,
    }
}

/// `frame` with its rotation normalised, or an error if it is not a valid transform.
pub(crate) fn checked_frame(frame: Frame) -> Result<Frame> {
    let Quaternion { vector, scalar } = frame.rotation;
    let length = vector.extend(scalar).length();
    if !(frame.position.is_finite() && length.is_normal() && frame.scale.is_normal() && frame.scale > 0.0) {
        return Err(Error::invalid_input(format!(
            "a frame needs a finite position, a rotation and a scale above zero, but this is {frame:?}"
        )));
    }
    Ok(if (length - 1.0).abs() < 1e-6 {
        frame
    } else {
        Frame { rotation: frame.rotation.normalized(), ..frame }
    })
}

#[cfg(test)]
mod tests {
    use mote_document::Pose;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// A path along X, from pairs of a time and a coordinate.
    fn along_x(keys: &[(f64, f32)], loops: bool) -> Result<Path> {
        let keyframe =
            |&(time, x)| Keyframe { time, pose: Pose { position: Vec3::X * x, ..Pose::default() } };
        Path::along(&keys.iter().map(keyframe).collect::<Vec<_>>(), loops)
    }

    #[test]
    fn a_path_is_linear_between_keys_and_holds_its_ends() {
        let path = along_x(&[(1.0, 0.0), (3.0, 4.0), (4.0, 1.0)], false).unwrap();
        let ages = [0.0, 2.0, 3.0, 3.5, 9.0];
        assert_eq!(ages.map(|age| path.at(age).position.x), [0.0, 2.0, 4.0, 2.5, 1.0]);
        assert_eq!(ages.map(|age| path.velocity(age, Vec3::ZERO).x), [0.0, 2.0, 2.0, -3.0, 0.0]);
        assert!(path.is_still(0.0, 0.9) && path.is_still(4.1, 5.0) && !path.is_still(0.9, 1.1));
    }

    #[test]
    fn jumps_are_found_at_double_keys_and_where_a_loop_starts_again() {
        let path = along_x(&[(0.0, 0.0), (1.0, 1.0), (1.0, 5.0), (2.0, 6.0)], true).unwrap();
        assert_eq!(path.at(20.5).position.x, 0.5);
        let jumps = [(0.1, 0.9), (0.9, 1.0), (1.0, 1.9), (1.9, 2.1), (4.1, 4.9), (4.9, 5.1)]
            .map(|(from, to)| path.jumps(from, to));
        assert_eq!(jumps, [false, true, false, true, false, true]);
    }

    #[test]
    fn a_point_on_a_spinning_frame_has_the_velocity_of_its_circle() {
        let keyframe =
            |time, angle| Keyframe { time, pose: Pose { rotation: Vec3::Z * angle, ..Pose::default() } };
        let path = Path::along(&[keyframe(0.0, 0.0), keyframe(2.0, 720.0)], false).unwrap();
        assert!(path.at(1.25).point(Vec3::X).abs_diff_eq(Vec3::Y, 1e-5));
        assert!(path.velocity(1.25, Vec3::X).abs_diff_eq(-Vec3::X * std::f32::consts::TAU, 0.01));
    }

    #[test]
    fn keyframes_must_exist_rise_and_give_a_loop_some_length() {
        assert!(along_x(&[], false).is_err() && along_x(&[(1.0, 0.0), (0.0, 0.0)], false).is_err());
        assert!(along_x(&[(1.0, 0.0)], true).is_err() && along_x(&[(f64::NAN, 0.0)], false).is_err());
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn moves_from_code_make_a_polyline_of_bounded_length(stops in vec(-100.0..100.0_f32, 1..40)) {
            let (mut path, mut before) = (Path::from(Vec3::ZERO), 0.0);
            for (age, x) in (0..).map(f64::from).zip(stops) {
                path.move_linearly(age, age + 1.0, Frame::at(Vec3::X * x));
                prop_assert!((path.at(age + 0.25).position.x - (0.75 * before + 0.25 * x)).abs() < 1e-4);
                prop_assert_eq!(path.velocity(age + 1.0, Vec3::ZERO).x, x - before);
                path.forget(age + 1.0);
                prop_assert!(path.keys.len() <= 2);
                before = x;
            }
        }
    }
}
