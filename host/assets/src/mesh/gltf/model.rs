//! A glTF scene as a model, with a piece for each node that has a mesh.

use std::sync::Arc;

use glam::{DMat3, Vec3, Vec4, Vec4Swizzles};
use mote_plugin_api::{Context, Result};
use mote_source::Location;

use super::accessor::Data;
use super::appearance::{self, Appearance};
use super::cache::Cache;
use super::material::{MaterialBinding, Materials};
use super::primitive::{assemble, surface_positions};
use super::scene::Instance;
use super::schema::Primitive;
use super::{buffers, damaged, deserialize, item, open};
use crate::mesh::Model;
use crate::mesh::builder::{Builder, Corner, check_vertex_count};

/// The model of the default scene, in the file's own axes. Other files are found from `location`.
pub(in crate::mesh) fn parse_model(bytes: &[u8], location: &Location) -> Result<Model> {
    let (json, binary) = buffers::split(bytes)?;
    let (document, instances, _) = open(json)?;
    let appearance: Appearance = deserialize(json)?;
    let data = Data { buffers: buffers::load(&document.buffers, binary, location)?, document: &document };
    let mut builder = Builder::new();
    for uri in document.buffers.iter().filter_map(|buffer| buffer.uri.as_ref()) {
        if let Some(path) = buffers::locate(uri, location)? {
            builder.depend_on(path);
        }
    }
    // Those that change the shape have been refused.
    for name in document.extensions_required.iter().filter(|name| *name != "KHR_texture_transform") {
        builder.warn(format!("the extension `{name}` is not supported, so the model may look different"));
    }

    let materials = Materials::new(&data, &appearance, location);
    let mut reader = SurfaceReader {
        data: &data,
        appearance: &appearance,
        materials,
        positions: Cache::default(),
        vectors: Cache::default(),
    };
    let mut meshes = vec![None; document.meshes.len()];
    for instance in instances {
        let place = || instance.label();
        let surfaces = match &mut meshes[instance.mesh] {
            Some(surfaces) => surfaces,
            unread => unread.insert(reader.mesh(instance.mesh, &mut builder).context(place)?),
        };
        let name = appearance.nodes[instance.node]
            .name
            .as_deref()
            .or(appearance.meshes[instance.mesh].name.as_deref());
        builder.piece(name.unwrap_or_default(), instance.place(Vec3::ZERO).context(place)?);
        surfaces.iter().try_for_each(|surface| surface.add(&instance, &mut builder)).context(place)?;
    }
    Ok(builder.finish())
}

/// A primitive in its mesh's space. Each attribute is as long as `positions`.
#[derive(Clone)]
struct Surface {
    triangles: Vec<[u32; 3]>,
    positions: Arc<[Vec3]>,
    normals: Option<Arc<[Vec4]>>,
    uvs: Option<Arc<[Vec4]>>,
    colors: Option<Arc<[Vec4]>>,
    binding: MaterialBinding,
}

impl Surface {
    fn add(&self, instance: &Instance, builder: &mut Builder) -> Result<()> {
        let is_mirrored = instance.is_mirrored();
        // A node that flattens its mesh has no inverse, and gets flat normals.
        let normal_transform =
            DMat3::from_mat4(instance.transform).try_inverse().unwrap_or(DMat3::ZERO).transpose();
        let corner = |index: u32| -> Result<Corner> {
            let position = instance.place(*item(&self.positions, index as usize, "vertex")?)?;
            let get = |values: &Option<Arc<[Vec4]>>| values.as_ref().map(|values| values[index as usize]);
            let normal = get(&self.normals).unwrap_or_default().xyz().as_dvec3();
            let color = get(&self.colors).unwrap_or(Vec4::ONE);
            Ok(Corner {
                position,
                normal: (normal_transform * normal).normalize_or_zero().as_vec3(),
                uv: self.binding.uv_transform.transform_point2(get(&self.uvs).unwrap_or_default().xy()),
                color: if self.binding.is_opaque { color.with_w(1.0) } else { color },
            })
        };
        for &[a, b, c] in &self.triangles {
            let [a, b, c] = [corner(a)?, corner(b)?, corner(c)?];
            builder.triangle(if is_mirrored { [a, c, b] } else { [a, b, c] }, self.binding.material);
            builder.check_size()?;
        }
        Ok(())
    }
}

/// Turns meshes into surfaces.
struct SurfaceReader<'a> {
    data: &'a Data<'a>,
    appearance: &'a Appearance,
    materials: Materials<'a>,
    positions: Cache<Vec3>,
    vectors: Cache<Vec4>,
}

impl SurfaceReader<'_> {
    fn mesh(&mut self, index: usize, builder: &mut Builder) -> Result<Vec<Surface>> {
        let primitives = self.data.document.meshes[index].primitives.iter();
        let mut surfaces = Vec::new();
        for (primitive, appearance) in primitives.zip(&self.appearance.meshes[index].primitives) {
            surfaces.extend(self.surface(primitive, appearance, builder)?);
        }
        Ok(surfaces)
    }

    /// The surface of a primitive, or `None` if the primitive has no triangles.
    fn surface(
        &mut self,
        primitive: &Primitive,
        appearance: &appearance::Primitive,
        builder: &mut Builder,
    ) -> Result<Option<Surface>> {
        let Some(positions) = surface_positions(primitive) else { return Ok(None) };
        let count = self.count(positions)?;
        check_vertex_count(count)?;
        let corners = match primitive.indices {
            Some(indices) => self.data.indices(indices)?,
            None => (0..count as u32).collect(),
        };
        let mut triangles = Vec::new();
        assemble(primitive, &corners, &mut triangles)?;
        if triangles.is_empty() {
            return Ok(None);
        }
        let binding = self.materials.binding(appearance.material, builder)?;
        Ok(Some(Surface {
            triangles,
            positions: self.positions.get(positions, || self.data.positions(positions))?,
            normals: self.attribute(appearance, "NORMAL", count)?,
            uvs: self.attribute(appearance, &format!("TEXCOORD_{}", binding.uv_set), count)?,
            colors: self.attribute(appearance, "COLOR_0", count)?,
            binding,
        }))
    }

    fn attribute(
        &mut self,
        appearance: &appearance::Primitive,
        name: &str,
        count: usize,
    ) -> Result<Option<Arc<[Vec4]>>> {
        let Some(&index) = appearance.attributes.get(name) else { return Ok(None) };
        if self.count(index).context(|| name.to_owned())? != count {
            return Err(damaged(format!("{name} does not have a value for each of {count} vertices")));
        }
        self.vectors.get(index, || self.data.vectors(index)).map(Some).context(|| name.to_owned())
    }

    fn count(&self, accessor: usize) -> Result<usize> {
        Ok(item(&self.data.document.accessors, accessor, "accessor")?.count)
    }
}
