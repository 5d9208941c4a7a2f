//! `*.material.toml`: what a decal does to the surfaces that it falls on.
//!
//! A file's parents are read first, from the furthest, and each file changes only the keys that it has.

mod hook;
mod image;
mod inherit;
mod inputs;
mod output;

use std::sync::Arc;

pub use hook::Hook;
pub use image::{Encoding, Image};
use mote_kernel::Hub;
use mote_source::Location;
pub use output::Output;

use self::output::OutputBuilder;
pub use crate::choices::{BlendFactor, NormalMode, TangentSpace, TextureShape};
use crate::keys::Mask;
use crate::keys::material::{self as keys, normal, outputs, root as key};
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostic, Diagnostics, SourceFile, Span};

/// A decal's material, with all that it inherits.
#[derive(Clone, Debug)]
pub struct Material {
    /// What the material writes, in the order of [`OUTPUTS`](Self::OUTPUTS).
    pub outputs: [Output; 9],
    /// The factor of every output's opacity.
    pub opacity: f32,
    /// How the material's normals are blended with the surface's.
    pub normal_mode: NormalMode,
    /// What the material's normals are relative to.
    pub tangent_space: TangentSpace,
    /// The source and the destination blend factor.
    pub blend: [BlendFactor; 2],
    /// The material's place in the order in which decals are drawn.
    pub order: i32,
    /// A decal falls on the meshes whose material mask shares a bit with this mask.
    pub material_mask: u32,
    /// A decal is seen by the cameras whose viewport mask shares a bit with this mask.
    pub viewport_mask: u32,
    /// The metres from the camera at which a decal starts to fade, and at which it is gone.
    pub fade: Option<[f32; 2]>,
    /// Whether a decal is projected onto the screen, and not onto a surface.
    pub screen_projection: bool,
    /// Named values for the hooks, of 1, 3 or 4 numbers. A bool is 0 or 1.
    pub params: Vec<(String, Vec<f32>)>,
    /// Named images for the hooks.
    pub textures: Vec<(String, (Image, TextureShape))>,
    /// What the vertex hook hands to the fragment hook: each name, and its 1 to 4 floats.
    pub interpolated: Vec<(String, usize)>,
    /// The file and span of each name in `params`, `textures` and `interpolated`.
    pub names: Vec<(String, Arc<SourceFile>, Span)>,
    /// Whether the material is alpha-tested, so that each fragment is either whole or not there.
    pub is_cut_out: bool,
    /// The material's common, vertex and fragment code.
    pub hooks: [Option<Hook>; 3],
    /// The files that the material is made of: its own, its parents', its hooks' and its images'.
    pub files: Vec<Location>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            outputs: OutputBuilder::all().map(OutputBuilder::finish),
            opacity: key::OPACITY.default,
            normal_mode: normal::MODE.default,
            tangent_space: normal::TANGENT_SPACE.default,
            blend: [key::BLEND_SOURCE.default, key::BLEND_DESTINATION.default],
            order: key::ORDER.default,
            material_mask: Mask::ALL.0,
            viewport_mask: Mask::ALL.0,
            fade: None,
            screen_projection: key::SCREEN_PROJECTION.default,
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
    pub const OUTPUTS: [&str; 9] = output::names();

    /// Reads the file that `diagnostics` is about, and its parents. After a mistake, the result holds what
    /// could be read, and is good for finding more.
    pub fn read(hub: &Hub, diagnostics: &mut Diagnostics) -> Option<Self> {
        let mut builder = MaterialBuilder {
            material: Self::default(),
            outputs: OutputBuilder::all(),
            open_files: Vec::new(),
        };
        builder.add_file(hub, diagnostics)?;
        Some(builder.finish())
    }

    fn add_path(&mut self, path: Location) {
        if !self.files.contains(&path) {
            self.files.push(path);
        }
    }
}

/// A material that is being read, to which its parents' files and its own add.
struct MaterialBuilder {
    /// The material, apart from its outputs.
    material: Material,
    outputs: [OutputBuilder; 9],
    /// The files that have been opened, from the child to its furthest parent.
    open_files: Vec<Location>,
}

impl MaterialBuilder {
    /// Adds the file that `diagnostics` is about, after its parents.
    fn add_file(&mut self, hub: &Hub, diagnostics: &mut Diagnostics) -> Option<()> {
        let file = diagnostics.source().location();
        self.open_files.push(file.clone());
        self.material.add_path(file.clone());
        let (mut reader, root) = Reader::open(hub, diagnostics, keys::FILE)?;
        reader.inherit(&root, self);
        reader.material_settings(&root, &mut self.material);
        reader.outputs(&root, &mut self.outputs);
        reader.hook_inputs(&root, &mut self.material);
        reader.hooks(&root, &mut self.material);
        Some(())
    }

    fn finish(self) -> Material {
        let mut material = Material { outputs: self.outputs.map(OutputBuilder::finish), ..self.material };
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
        material.opacity = self.given(root, key::OPACITY).unwrap_or(material.opacity);
        material.order = self.given(root, key::ORDER).unwrap_or(material.order);
        for (key, mask) in [
            (key::MATERIAL_MASK, &mut material.material_mask),
            (key::VIEWPORT_MASK, &mut material.viewport_mask),
        ] {
            *mask = self.given(root, key).map_or(*mask, |Mask(bits)| bits);
        }
        material.fade = self.fade(root).or(material.fade);
        material.screen_projection =
            self.given(root, key::SCREEN_PROJECTION).unwrap_or(material.screen_projection);
        for (key, factor) in [key::BLEND_SOURCE, key::BLEND_DESTINATION].into_iter().zip(&mut material.blend)
        {
            *factor = self.given(root, key).unwrap_or(*factor);
        }
        if let Some(table) = root.get(outputs::NORMAL) {
            material.normal_mode = self.given(table, normal::MODE).unwrap_or(material.normal_mode);
            material.tangent_space =
                self.given(table, normal::TANGENT_SPACE).unwrap_or(material.tangent_space);
        }
    }

    fn fade(&mut self, root: &Node) -> Option<[f32; 2]> {
        let distances = self.given(root, key::FADE)?;
        self.keep(match distances[..] {
            [start, end] if start < end => Ok([start, end]),
            _ => Err(Diagnostic::error(root.span_of(key::FADE), "`fade` is two distances, the lesser first")
                .help("write `[start, end]` in metres from the camera, such as `[20, 30]`")),
        })
    }
}
