//! The animations of a scene, which an effect has no place for.

use std::rc::Rc;

use super::Context;
use crate::read::{Object, Variant};

/// Warns of each track that changes one of these emitters, or moves a node above one.
pub fn warn_of_tracks(context: &Context<'_>, emitters: &[usize]) {
    let scene = context.scene;
    let open = |value: &Variant| match value {
        Variant::External(path, from) => context.project.resource(path, from).ok(),
        other => other.object().cloned(),
    };
    let inside =
        |dictionary: &Object| dictionary.properties.values().filter_map(open).collect::<Vec<Rc<Object>>>();
    for (player, node) in
        scene.nodes.iter().enumerate().filter(|(_, node)| node.object.class == "AnimationPlayer")
    {
        let Some(root) = scene.find(player, node.object.get("root_node").text().unwrap_or("..")) else {
            continue;
        };
        // Older releases of Godot 4 keep the libraries in a dictionary.
        let listed = node
            .object
            .properties
            .iter()
            .filter(|(key, _)| key.starts_with("libraries"))
            .filter_map(|(_, value)| open(value));
        let libraries = listed.flat_map(|own| if own.class.is_empty() { inside(&own) } else { vec![own] });
        for animation in
            libraries.filter_map(|library| open(library.get("_data"))).flat_map(|data| inside(&data))
        {
            let paths = animation
                .properties
                .iter()
                .filter(|(key, _)| key.ends_with("/path"))
                .filter_map(|(_, path)| path.text());
            for (path, property) in paths.map(|path| path.split_once(':').unwrap_or((path, "transform"))) {
                let Some(target) = scene.find(root, path) else { continue };
                let is_move = ["transform", "position", "rotation", "scale", "progress"]
                    .iter()
                    .any(|start| property.starts_with(start));
                let is_felt = |&emitter: &usize| {
                    emitter == target || is_move && scene.ancestors(emitter).any(|above| above == target)
                };
                if emitters.iter().any(is_felt) {
                    let warning =
                        format!("{}: `{property}`: its animation is not carried over", scene.path(target));
                    context.warnings.borrow_mut().push(warning);
                }
            }
        }
    }
}
