//! The curve editor.

use mote_plugin_api::Value;
use mote_plugin_api::editor::{Editor, Figure, NumberFormat, Tone};
use mote_plugin_api::glam::Vec2;

use super::InspectorFrame;
use super::keys::{self, Action};
use crate::style::{ACCENT, DIM, FAINT, WELL, WHITE};
use crate::values::rounded;

const HEIGHT: f32 = 96.0;
/// The margin around the graph, so that keys at its edges can be dragged.
const MARGIN: f32 = 9.0;
/// The line segments of a smooth curve from key to key.
const SEGMENTS: u8 = 16;

impl InspectorFrame<'_> {
    /// Shows the curve editor. `latest` is the latest time that a key may have.
    pub(super) fn curve(&mut self, address: &str, list: &Value, (latest, is_smooth): (f32, bool)) {
        let Editor { ui, canvas, .. } = self.editor;
        let size = Vec2::new(ui.input().room[0], HEIGHT);
        let Some(keys) = keys::read(list, |value| value.number().ok()) else {
            return self.source(address, "keys", size.x);
        };
        let keys: Vec<_> = keys.into_iter().map(|(time, value)| Vec2::new(time, value as f32)).collect();
        let selected = self.selected_key(address, keys.len());
        canvas.show("Curve", size, || {
            let pointer = canvas.pointer();
            let natural =
                keys.iter().fold([Vec2::ZERO, Vec2::ONE], |[low, high], &key| [low.min(key), high.max(key)]);
            let corners @ [low, high] =
                self.state.keys.held.filter(|_| pointer.is_dragged).unwrap_or(natural);
            let (origin, scale) = (
                Vec2::new(MARGIN, HEIGHT - MARGIN),
                (size - 2.0 * MARGIN) * Vec2::new(1.0, -1.0) / (high - low),
            );
            let place = |key: Vec2| origin + (key - low) * scale;

            canvas.fill([0.0, 0.0, size.x, size.y], WELL, 3);
            for quarter in 0..=4_u8 {
                let share = low.lerp(high, f32::from(quarter) / 4.0);
                canvas.line([share.with_y(low.y), share.with_y(high.y)].map(place), 1.0, FAINT, 2);
                canvas.line([share.with_x(low.x), share.with_x(high.x)].map(place), 1.0, FAINT, 2);
            }
            canvas.text(&rounded(high.y, 3).to_string(), Vec2::new(MARGIN + 7.0, MARGIN), 10.0, DIM, 2);
            canvas.text(
                &rounded(low.y, 3).to_string(),
                Vec2::new(MARGIN + 7.0, HEIGHT - MARGIN - 13.0),
                10.0,
                DIM,
                2,
            );
            let ends = (keys[0].with_x(low.x), keys[keys.len() - 1].with_x(high.x));
            canvas.line(
                [ends.0].into_iter().chain(polyline(&keys, is_smooth)).chain([ends.1]).map(place),
                1.5,
                ACCENT,
                1,
            );
            let places: Vec<_> = keys.iter().copied().map(place).collect();
            for (index, &center) in places.iter().enumerate() {
                canvas.draw(
                    Figure::Disc(center.into(), if selected == Some(index) { 5.0 } else { 3.5 }),
                    if selected == Some(index) { WHITE } else { ACCENT },
                    0,
                );
            }

            if let Some(action) = self.follow_pointer(address, &places, corners, &pointer) {
                let key = low + (Vec2::from(pointer.position) - origin) / scale;
                // A factor below zero is rarely meant, so that takes typing.
                self.apply(
                    address,
                    list,
                    action,
                    key.x.clamp(0.0, latest),
                    Some(rounded(key.y.max(low.y), 2).into()),
                );
            }
        });
        let Some(index) = selected else { return ui.label(keys::HELP, Tone::Weak) };
        ui.row("key", || {
            let value = ui.number(
                "Value of the key",
                keys[index].y.into(),
                &NumberFormat::float(-1e9, 1e9, ""),
                64.0,
            );
            let time = keys::time_field(ui, keys[index].x, latest);
            if time.is_some() || value.is_some() {
                self.apply(
                    address,
                    list,
                    Action::Drag(index),
                    time.unwrap_or(keys[index].x),
                    value.map(Value::from),
                );
            }
        });
    }
}

/// The line through the keys. A smooth one is level at its ends and its peaks, as the simulation's is.
fn polyline(keys: &[Vec2], is_smooth: bool) -> Vec<Vec2> {
    if !is_smooth {
        return keys.to_vec();
    }
    let slope = |index: usize| {
        let Some(&[before, at, after]) = index.checked_sub(1).and_then(|first| keys[first..].first_chunk())
        else {
            return 0.0;
        };
        let [left, right] = [at - before, after - at].map(|way| way.y / way.x);
        if left * right > 0.0 && (left * right).is_finite() {
            2.0 * left * right / (left + right)
        } else {
            0.0
        }
    };
    let point = |index: usize, share: f32| {
        let (from, to) = (keys[index], keys[index + 1]);
        let [leaving, arriving] =
            [index, index + 1].map(|index| Vec2::new(1.0, slope(index)) * (to.x - from.x) / 3.0);
        let middle = (from + leaving).lerp(to - arriving, share);
        from.lerp(from + leaving, share)
            .lerp(middle, share)
            .lerp(middle.lerp((to - arriving).lerp(to, share), share), share)
    };
    (0..keys.len() - 1)
        .flat_map(|index| {
            (0..=SEGMENTS).map(move |piece| point(index, f32::from(piece) / f32::from(SEGMENTS)))
        })
        .collect()
}
