//! Wire shapes that show what a target covers.

use mote_plugin_api::Vec3;
use mote_plugin_api::editor::{Color, Editor};
use mote_plugin_api::glam::Vec2;

use super::target::Target;

const WIRE: Color = [120, 200, 255, 170];
const DEPTH: i16 = 5;

pub fn draw(editor: Editor, target: &Target) {
    let (center, rotation, scale) = (target.center(), target.rotation(), target.base().scale);
    let wire = |points: &mut dyn Iterator<Item = Vec3>| {
        let projected = editor.handles.project(points.map(|point| center + rotation * point * scale));
        projected
            .split(Option::is_none)
            .for_each(|run| editor.canvas.line(run.iter().flatten().copied(), 1.0, WIRE, DEPTH));
    };
    let circle = |across: Vec3, up: Vec3| {
        wire(
            &mut (0..=48_u8)
                .map(|step| Vec2::from_angle(f32::from(step) * 7.5_f32.to_radians()))
                .map(|turn| across * turn.x + up * turn.y),
        )
    };
    let cuboid = |size: Vec3| {
        let corner = |index: u8| {
            size * (Vec3::from([1, 2, 4].map(|bit| f32::from(index & bit != 0)))
                - if target.is_standing { Vec3::new(0.5, 0.5, 0.0) } else { Vec3::splat(0.5) })
        };
        (0..8)
            .flat_map(|from| [1, 2, 4].map(|bit| (from, from | bit)))
            .filter(|(from, to)| from != to)
            .for_each(|(from, to)| wire(&mut [corner(from), corner(to)].into_iter()));
    };
    for size in &target.sizes {
        match size.name.as_str() {
            "size" if size.is_vector => {
                cuboid(size.value * Vec3::new(1.0, 1.0, f32::from(target.shape != "rectangle")))
            }
            "radius" | "outer" => [(Vec3::X, Vec3::Y), (Vec3::X, Vec3::Z), (Vec3::Y, Vec3::Z)]
                .into_iter()
                .take(if target.is_flat { 1 } else { 3 })
                .for_each(|(across, up)| circle(across * size.value, up * size.value)),
            _ => {}
        }
    }
    if target.shape == "plane" {
        cuboid(Vec3::new(2.0, 2.0, 0.0));
    }
    if target.direction.is_some() {
        wire(&mut [Vec3::ZERO, Vec3::Z].into_iter());
    }
    let places = editor.handles.project(target.points.iter().map(|point| target.base().point(point.value)));
    for (point, place) in target.points.iter().zip(places).filter(|(point, _)| point.name != "position") {
        place.into_iter().for_each(|place| {
            editor.canvas.text(&point.name, place + Vec2::new(-12.0, 8.0), 12.0, [255; 4], -1)
        });
    }
}
