//! From a scene's emitters to an effect's components.

mod animation;
mod appearance;
mod component;
mod curves;
mod emission;
mod emitter;
mod forces;
mod material;
mod meshes;
mod obstacles;
mod properties;
mod range;
mod space;
mod spawning;
mod textures;
mod tint;
mod values;

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use emitter::{Emitter, is_emitter};
use mote_plugin_api::Value;
use mote_plugin_api::prelude::*;
use obstacles::Obstacle;
use spawning::Start;
use values::number;

use crate::read::{Project, Scene};

/// The most emitters. An effect may have 1,024 components, and an emitter with a trail takes two.
const MAX_EMITTERS: usize = 512;

/// What all of one conversion shares.
struct Context<'a> {
    project: &'a Project<'a>,
    scene: &'a Scene,
    /// Has a file written beside the effect, and returns its path.
    attach: &'a dyn Fn(&str, Vec<u8>) -> String,
    warnings: RefCell<Vec<String>>,
}

/// The effect for the node `part` and all below it, and the warnings. `attach` is as in [`Context`].
pub fn effect(
    project: &Project<'_>,
    scene: &Scene,
    part: Option<&str>,
    attach: &dyn Fn(&str, Vec<u8>) -> String,
) -> Result<(Value, Vec<String>)> {
    let context = Context { project, scene, attach, warnings: RefCell::default() };
    let effect = convert(&context, pick(scene, part)?)?;
    let (mut warnings, mut told) = (context.warnings.take(), HashSet::new());
    warnings.retain(|warning| told.insert(warning.clone()));
    Ok((effect, warnings))
}

/// The node that the user has named: by its path, with or without the root's name, or by the end of that.
fn pick(scene: &Scene, part: Option<&str>) -> Result<usize> {
    let Some(root) = scene.nodes.first() else {
        return Err(Error::invalid_input("it has no nodes, and so no particle emitters"));
    };
    let Some(part) = part else { return Ok(0) };
    let below_root = || {
        part.trim_start_matches('/')
            .strip_prefix(&root.name)
            .filter(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    if let Some(node) = scene.find(0, part).or_else(|| scene.find(0, below_root()?)) {
        return Ok(node);
    }
    let (nodes, ending) = (|| 0..scene.nodes.len(), format!("/{part}"));
    let alike: Vec<_> = nodes().filter(|&node| scene.path(node).ends_with(&ending)).collect();
    let (fault, choices) = match alike[..] {
        [only] => return Ok(only),
        [] => ("there is no node", nodes().filter(|&node| is_emitter(&scene.nodes[node])).collect()),
        _ => ("several nodes are called", alike),
    };
    let choices: Vec<_> = choices.iter().take(30).map(|&node| format!("\n  {}", scene.path(node))).collect();
    Err(Error::not_found(format!(
        "{fault} `{part}`. Choose an emitter, or a node above some:{}",
        choices.concat()
    )))
}

fn convert(context: &Context<'_>, picked: usize) -> Result<Value> {
    let scene = context.scene;
    let is_picked = |node: usize| scene.ancestors(node).any(|above| above == picked);
    let failed_instances = scene.failed_instances.iter().filter(|(node, _)| is_picked(*node));
    let failed_instances: Vec<_> = failed_instances
        .map(|(node, error)| {
            format!("{}: `instance`: {error}; any emitters in it are left out", scene.path(*node))
        })
        .collect();
    let emitters: Vec<_> =
        (0..scene.nodes.len()).filter(|&node| is_emitter(&scene.nodes[node]) && is_picked(node)).collect();
    if emitters.is_empty() {
        let place = if picked == 0 { "it".to_owned() } else { format!("the node `{}`", scene.path(picked)) };
        let failed_instances: String = failed_instances.iter().map(|gap| format!("\n  {gap}")).collect();
        return Err(Error::not_found(format!(
            "{place} has no particle emitters: no GPUParticles3D, CPUParticles3D, GPUParticles2D or CPUParticles2D{failed_instances}"
        )));
    }
    context.warnings.borrow_mut().extend(failed_instances);
    check_count(emitters.len())?;

    let mut assembly = Assembly {
        context,
        obstacles: Obstacle::all(context),
        names: names(scene, &emitters),
        taken: HashSet::new(),
        done: Vec::new(),
        components: Vec::new(),
    };
    let children: HashSet<_> =
        emitters.iter().filter_map(|&node| spawning::sub_emitter(context, node)).collect();
    let (children, roots): (Vec<usize>, Vec<usize>) =
        emitters.iter().partition(|&node| children.contains(node));
    // An effect has one warm start, so the emitters that need less of it wait.
    let warm_start =
        roots.iter().map(|&node| spawning::preprocess_time(&scene.nodes[node].object)).fold(0.0, f32::max);
    for node in roots.into_iter().chain(children) {
        // Only emitters that start one another in a circle are left at the end.
        if !assembly.done.contains(&node) {
            assembly.add_family(node, warm_start)?;
        }
    }
    animation::warn_of_tracks(context, &assembly.done);
    Ok(Value::record([
        ("warm_start", (warm_start > 0.0).then(|| number(warm_start)).into()),
        ("component", assembly.components.into_iter().collect()),
    ]))
}

fn check_count(emitters: usize) -> Result<()> {
    if emitters > MAX_EMITTERS {
        return Err(Error::invalid_input(format!(
            "it has more than the limit of {MAX_EMITTERS} emitters; import only a part of it"
        ))
        .at_parameter("part"));
    }
    Ok(())
}

/// The name of each emitter's component. Emitters that share a name take their parent's before it.
fn names(scene: &Scene, emitters: &[usize]) -> HashMap<usize, String> {
    let name = |&node: &usize| {
        let own = &scene.nodes[node];
        let is_shared = emitters.iter().any(|&other| other != node && scene.nodes[other].name == own.name);
        Some((node, format!("{}.{}", scene.nodes[own.parent.filter(|_| is_shared)?].name, own.name)))
    };
    emitters.iter().filter_map(name).collect()
}

/// The components so far.
struct Assembly<'a> {
    context: &'a Context<'a>,
    obstacles: Vec<Obstacle>,
    names: HashMap<usize, String>,
    taken: HashSet<String>,
    /// The nodes that have become components.
    done: Vec<usize>,
    components: Vec<Value>,
}

impl Assembly<'_> {
    /// Adds an emitter, its sub-emitter, and so on.
    fn add_family(&mut self, root: usize, warm_start: f32) -> Result<()> {
        let (mut next, mut family) = (Some((root, Start::Alone { warm_start })), Vec::new());
        while let Some((node, start)) = next {
            family.push(node);
            self.done.push(node);
            check_count(self.done.len())?;
            let emitter = Emitter::new(self.context, node);
            let name =
                self.unique(self.names.get(&node).unwrap_or(&self.context.scene.nodes[node].name).clone());
            let child = emitter.sub_emitter(&name, &family);
            let (component, trail) = emitter.component(&name, &start, child.is_some(), &self.obstacles);
            self.components.push(component);
            if let Some(features) = trail {
                let own = self.unique(format!("{name}.trail"));
                self.components.push(Value::record([
                    ("name", own.as_str().into()),
                    ("parent", name.as_str().into()),
                    ("features", features),
                ]));
            }
            next = child;
        }
        Ok(())
    }

    fn unique(&mut self, name: String) -> String {
        let name = name.trim().replace(|letter: char| letter == '/' || letter.is_control(), "_");
        let name = if name.is_empty() { "particles".to_owned() } else { name };
        let mut unique = name.clone();
        for count in 2.. {
            if self.taken.insert(unique.clone()) {
                break;
            }
            unique = format!("{name}.{count}");
        }
        unique
    }
}
