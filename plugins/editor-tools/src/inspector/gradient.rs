//! The gradient editor.

use mote_plugin_api::Value;
use mote_plugin_api::editor::{Editor, Figure, Tone};
use mote_plugin_api::glam::{Vec2, Vec4};

use super::keys::{self, Action};
use super::{InspectorFrame, plain};
use crate::style::{DIM, WHITE};
use crate::values::{LinearColor, brightness, encode, linear_color_of, scaled, value_of};

const HEIGHT: f32 = 28.0;
/// The margin at both ends, so that keys there can be dragged.
const MARGIN: f32 = 9.0;
/// The slices that the bar is drawn in. A gradient mixes in linear light, and egui's vertex colours do not.
const SLICES: u8 = 96;

impl InspectorFrame<'_> {
    /// Shows the gradient editor. `latest` is the latest time that a key may have.
    pub(super) fn gradient(&mut self, address: &str, list: &Value, latest: f32) {
        let Editor { ui, canvas, .. } = self.editor;
        let width = ui.input().room[0];
        let Some(keys) = keys::read(list, linear_color_of) else {
            return self.source(address, "keys", width);
        };
        let selected = self.selected_key(address, keys.len());
        canvas.show("Gradient", Vec2::new(width, HEIGHT), || {
            let pointer = canvas.pointer();
            let natural = [Vec2::ZERO, Vec2::splat(keys[keys.len() - 1].0.max(1.0))];
            let corners = self.state.keys.held.filter(|_| pointer.is_dragged).unwrap_or(natural);
            let (end, length, half) = (corners[1].x, width - 2.0 * MARGIN, 0.5 * HEIGHT);

            canvas.fill([MARGIN, 0.0, length, HEIGHT], [40, 40, 40, 255], 3);
            for square in 0..(length / half).ceil() as u16 {
                let left = half * f32::from(square);
                canvas.fill(
                    [MARGIN + left, half * f32::from(square % 2), half.min(length - left), half],
                    [70, 70, 70, 255],
                    2,
                );
            }
            let shares = (0..=SLICES).map(|slice| f32::from(slice) / f32::from(SLICES));
            let points = shares.clone().flat_map(|share| [0.0, HEIGHT].map(|y| [MARGIN + share * length, y]));
            canvas.draw(
                Figure::Strip(
                    points.collect(),
                    shares.flat_map(|share| [shown(light_at(&keys, share * end)); 2]).collect(),
                ),
                WHITE,
                1,
            );
            let places: Vec<_> =
                keys.iter().map(|(time, _)| Vec2::new(MARGIN + time / end * length, half)).collect();
            for (index, (&center, &(_, light))) in places.iter().zip(&keys).enumerate() {
                let [red, green, blue, _] = shown(light);
                let rings = [
                    (8.0, [0, 0, 0, 255]),
                    (7.0, if selected == Some(index) { WHITE } else { DIM }),
                    (5.0, [red, green, blue, 255]),
                ];
                rings
                    .into_iter()
                    .for_each(|(radius, color)| canvas.draw(Figure::Disc(center.into(), radius), color, 0));
            }

            if let Some(action) = self.follow_pointer(address, &places, corners, &pointer) {
                let time = ((pointer.position[0] - MARGIN) / length * end).clamp(0.0, latest);
                let value = matches!(action, Action::Add).then(|| value_of(light_at(&keys, time)));
                self.apply(address, list, action, time, value);
            }
        });
        let Some(index) = selected else { return ui.label(keys::HELP, Tone::Weak) };
        ui.row("key", || {
            let light = plain::color(ui, "Colour of the key", keys[index].1, width - 90.0);
            let time = keys::time_field(ui, keys[index].0, latest);
            if time.is_some() || light.is_some() {
                self.apply(
                    address,
                    list,
                    Action::Drag(index),
                    time.unwrap_or(keys[index].0),
                    light.map(value_of),
                );
            }
        });
    }
}

fn shown(light: LinearColor) -> [u8; 4] {
    encode(scaled(light, brightness(light).recip()))
}

fn light_at(keys: &[(f32, LinearColor)], time: f32) -> LinearColor {
    let next = keys.partition_point(|&(own, _)| own <= time);
    match (keys[..next].last(), keys.get(next)) {
        (Some(&(start, from)), Some(&(end, to))) => {
            Vec4::from(from).lerp(to.into(), (time - start) / (end - start)).into()
        }
        (before, after) => before.or(after).map_or([1.0; 4], |&(_, light)| light),
    }
}
