//! `*.material.toml`: what a decal does to the surfaces that it falls on.
//!
//! A file's parents are read first, from the furthest, and each file changes only the keys that it has.

mod hook;
mod image;
mod inherit;
mod inputs;
mod modes;
mod output;

use std::sync::Arc;

pub use hook::Hook;
pub use image::{Encoding, Image, TextureShape};
pub use modes::{BlendFactor, NormalMode, TangentSpace};
use mote_kernel::Hub;
use mote_source::Location;
pub(crate) use output::MAX_STRENGTH;
pub use output::Output;

use self::output::OutputDraft;
use crate::keys;
use crate::node::Node;
use crate::reader::Reader;
use crate::settings::FAR;
use crate::{Diagnostic, Diagnostics, SourceFile, Span};

/// A decal's material, with all that it inherits.
#[derive(Clone, Debug)]
pub struct Material {
    /// What it writes, in the order of [`OUTPUTS`](Self::OUTPUTS).
    pub outputs: [Output; 9],
    /// The factor of every output's opacity.
    pub opacity: f32,
    /// How its normals meet the surface's.
    pub normal_mode: NormalMode,
    /// What its normals are relative to.
    pub tangent_space: TangentSpace,
    /// The factors of its own colour and of the one that is there.
    pub blend: [BlendFactor; 2],
    /// Its place in the order in which decals are drawn.
    pub order: i32,
    /// It falls on the meshes whose material mask shares a bit with this.
    pub material_mask: u32,
    /// It is seen by the cameras whose viewport mask shares a bit with this.
    pub viewport_mask: u32,
    /// The metres from the camera at which it starts to fade, and at which it is gone.
    pub fade: Option<[f32; 2]>,
    /// Whether it is projected onto the screen, and not onto a surface.
    pub screen_projection: bool,
    /// Named values for its hooks, of 1, 3 or 4 numbers. A bool is 0 or 1.
    pub params: Vec<(String, Vec<f32>)>,
    /// Named images for its hooks.
    pub textures: Vec<(String, (Image, TextureShape))>,
    /// What its vertex hook hands to its fragment hook: each name, and its 1 to 4 floats.
    pub interpolated: Vec<(String, usize)>,
    /// Where each name of those three lists is given.
    pub names: Vec<(String, Arc<SourceFile>, Span)>,
    /// Whether each fragment is either whole or not there.
    pub is_cut_out: bool,
    /// Its common, vertex and fragment code.
    pub hooks: [Option<Hook>; 3],
    /// The files that it is made of: its own, its parents', its hooks' and its images'.
    pub files: Vec<Location>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            outputs: OutputDraft::all().map(OutputDraft::finish),
            opacity: 1.0,
            normal_mode: NormalMode::default(),
            tangent_space: TangentSpace::default(),
            blend: [BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha],
            order: 0,
            material_mask: u32::MAX,
            viewport_mask: u32::MAX,
            fade: None,
            screen_projection: false,
            params: Vec::new(),
            textures: Vec::new(),
            interpolated: Vec::new(),
            names: Vec::new(),
            is_cut_out: false,
            hooks: [None, None, None],
            files: Vec::new(),
        }
    }
}

impl Material {
    /// The names of the outputs, which are also those of their tables.
    pub const OUTPUTS: [&str; 9] = [
        "albedo",
        "normal",
        "emission",
        "auxiliary",
        "metalness",
        "specular",
        "translucency",
        "roughness",
        "microfibre",
    ];

    /// Reads the file that `diagnostics` is about, and its parents. After a mistake, the result holds what
    /// could be read, and is good for finding more.
    pub fn read(hub: &Hub, diagnostics: &mut Diagnostics) -> Option<Self> {
        let mut draft =
            Draft { material: Self::default(), outputs: OutputDraft::all(), open_files: Vec::new() };
        draft.add_file(hub, diagnostics)?;
        Some(draft.finish())
    }

    fn add_path(&mut self, path: Location) {
        if !self.files.contains(&path) {
            self.files.push(path);
        }
    }
}

/// What the files of one material add to.
struct Draft {
    /// All but the outputs.
    material: Material,
    outputs: [OutputDraft; 9],
    /// The files that have been opened, from the child to its furthest parent.
    open_files: Vec<Location>,
}

impl Draft {
    /// Adds the file that `diagnostics` is about, after its parents.
    fn add_file(&mut self, hub: &Hub, diagnostics: &mut Diagnostics) -> Option<()> {
        let file = diagnostics.source().location();
        self.open_files.push(file.clone());
        self.material.add_path(file.clone());
        let (mut reader, root) = Reader::open(hub, diagnostics, keys::MATERIAL_FILE)?;
        reader.inherit(&root, self);
        reader.material_settings(&root, &mut self.material);
        reader.outputs(&root, &mut self.outputs);
        reader.modes(&root, &mut self.material);
        reader.hook_inputs(&root, &mut self.material);
        reader.hooks(&root, &mut self.material);
        Some(())
    }

    fn finish(self) -> Material {
        let mut material = Material { outputs: self.outputs.map(OutputDraft::finish), ..self.material };
        let of_outputs = material.outputs.iter().filter_map(|output| output.texture.as_ref());
        let images = of_outputs.chain(material.textures.iter().map(|(_, (image, _))| image));
        for path in images.filter_map(Image::path).collect::<Vec<_>>() {
            material.add_path(path);
        }
        material
    }
}

impl Reader<'_> {
    fn material_settings(&mut self, root: &Node, material: &mut Material) {
        material.opacity = self.bounded(root, "opacity", 0.0, 1.0).unwrap_or(material.opacity);
        material.order = self.plain(root, "order").unwrap_or(material.order);
        material.material_mask = self.mask(root, "material_mask").unwrap_or(material.material_mask);
        material.viewport_mask = self.mask(root, "viewport_mask").unwrap_or(material.viewport_mask);
        material.fade = self.fade(root).or(material.fade);
        material.screen_projection =
            self.plain(root, "screen_projection").unwrap_or(material.screen_projection);
    }

    fn fade(&mut self, root: &Node) -> Option<[f32; 2]> {
        let distances: Vec<f32> = self.bounded(root, "fade", 0.0, FAR)?;
        self.keep(match distances[..] {
            [start, end] if start < end => Ok([start, end]),
            _ => Err(Diagnostic::error(root.span_of("fade"), "`fade` is two distances, the lesser first")
                .help("write `[start, end]` in metres from the camera, such as `[20, 30]`")),
        })
    }
}
