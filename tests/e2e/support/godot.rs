//! Writing small Godot scenes, and importing them.

use super::particles::Component;
use super::{Ran, Sandbox};

/// A section of a Godot file. In `lines`, `; ` stands for a line break.
pub fn section(header: &str, lines: &str) -> String {
    format!("[{header}]\n{}\n\n", lines.replace("; ", "\n"))
}

pub fn resource(class: &str, id: &str, lines: &str) -> String {
    section(&format!("sub_resource type=\"{class}\" id=\"{id}\""), lines)
}

pub fn node(name: &str, class: &str, parent: &str, lines: &str) -> String {
    section(&format!("node name=\"{name}\" type=\"{class}\" parent=\"{parent}\""), lines)
}

/// A Godot scene that also has a quad with the id `quad`, and a root with the name `Root`.
pub fn scene(resources: &[String], nodes: &[String]) -> String {
    let root = section("node name=\"Root\" type=\"Node3D\"", "");
    [
        "[gd_scene format=3]\n\n",
        &resource("QuadMesh", "quad", ""),
        &resources.concat(),
        &root,
        &nodes.concat(),
    ]
    .concat()
}

/// A `GPUParticles3D` node that is drawn as `quad`, with the process material `material`.
pub fn gpu_node(name: &str, parent: &str, material: &str, lines: &str) -> String {
    let common =
        format!("process_material = SubResource(\"{material}\"); draw_pass_1 = SubResource(\"quad\")");
    node(name, "GPUParticles3D", parent, &format!("{common}; {lines}"))
}

pub fn process(id: &str, lines: &str) -> String {
    resource("ParticleProcessMaterial", id, lines)
}

impl Sandbox {
    /// Imports a scene as `a.effect.toml`, which must then pass the check.
    #[track_caller]
    pub fn import(&self, scene: &str, options: &str) -> Ran {
        self.write("game/project.godot", "config_version=5\n");
        self.write("game/scenes/a.tscn", scene);
        let ran = self.run(&format!("import game/scenes/a.tscn -o a.effect.toml {options}")).succeeds();
        assert_eq!(self.run("check a.effect.toml").succeeds().stderr, "");
        ran
    }
}

/// The components at `time` of a scene that gets no warning.
#[track_caller]
pub fn played(resources: &[String], nodes: &[String], time: f64) -> Vec<Component> {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.import(&scene(resources, nodes), "").stderr, "");
    sandbox.components("a.effect.toml", time, "")
}

/// Simulates one `GPUParticles3D` with these lines, and those of its process material.
#[track_caller]
pub fn on_gpu(lines: &str, material: &str, time: f64) -> Component {
    played(&[process("m", material)], &[gpu_node("A", ".", "m", lines)], time).remove(0)
}
