//! Expands the instances of a batch into plain triangles.

use std::ops::Range;

use glam::{Mat3, Vec3, Vec4};
use mote_particles::Scalar;
use mote_plugin_api::abi::{MeshVertex, RVec, Tessellate, TessellatedVertex, Tessellation, View};
use mote_plugin_api::{Error, Result};

use super::lines::Line;
use super::scenery::MeshInstance;
use crate::list::{InstanceBuffer, Triangles, Vector, Vertex};
use crate::plan::PlannedFeature;
use crate::resources::{DrawablePart, MaterialKind, SurfaceMaterial, SurfaceParams};
use crate::view::Lens;

/// The width of a line in `shaders/lines.wgsl`, in pixels.
const LINE_PIXELS: f32 = 1.5;

/// What the instances of a buffer are.
#[derive(Clone, Copy)]
pub(super) enum InstanceKind<'a> {
    Particles(&'a PlannedFeature),
    Scenery,
    Lines,
}

/// Where an instance has one of the numbers that its shader is given.
#[derive(Clone, Copy)]
enum Value {
    Constant(f32),
    /// The offsets of the floats for the instance's start and end.
    Varying([usize; 2]),
}

impl Value {
    fn new(feature: &PlannedFeature, scalar: Scalar) -> Self {
        let channel = match scalar {
            Scalar::Constant(value) => return Self::Constant(value),
            Scalar::Varying(channel) => channel,
        };
        let varying = &feature.glue.varying;
        let start = 4 * feature.plan.instance_vectors as usize
            + varying.iter().take_while(|&&other| other != channel).count();
        Self::Varying([
            start,
            start + if feature.plan.assemble.is_some() { varying.len().next_multiple_of(4) } else { 0 },
        ])
    }

    /// The values at the start and at the end of an instance.
    fn of(self, instance: &[Vector]) -> [f32; 2] {
        match self {
            Self::Constant(value) => [value; 2],
            Self::Varying(offsets) => offsets.map(|offset| instance.as_flattened()[offset]),
        }
    }
}

/// Scratch memory for one batch, which is kept from frame to frame.
#[derive(Default)]
pub(super) struct Tessellator {
    /// The batch's instances, each of `stride` vectors.
    instances: Vec<Vector>,
    stride: usize,
    /// The part of the mesh that the batch draws.
    mesh_vertices: Vec<MeshVertex>,
    mesh_indices: Vec<u32>,
    /// What a plugin is given: its instances without the host's vectors, and its variables at their starts and ends.
    own_instances: Vec<Vector>,
    values: [Vec<f32>; 2],
    /// The batch's triangles.
    vertices: RVec<TessellatedVertex>,
    indices: RVec<u32>,
}

impl Tessellator {
    /// Appends the triangles of one part of some instances, and returns the range of their indices, if they can be made.
    pub fn tessellate(
        &mut self,
        (kind, part): (InstanceKind<'_>, &DrawablePart<'_>),
        (buffer, instances): (&InstanceBuffer, Range<u32>),
        (lens, view): (&Lens, &View),
        triangles: &mut Triangles,
    ) -> Result<Option<Range<u32>>> {
        let MaterialKind::Surface(material) = part.kind else { return Ok(None) };
        self.load(part, buffer, instances);
        match kind {
            InstanceKind::Particles(feature) => {
                let Some(tessellate) = &feature.tessellate else { return Ok(None) };
                (self.call_plugin(feature, tessellate, material, (lens, view)))
                    .map_err(|error| feature.factory.blame(error))?;
                self.append(triangles, particle_params(feature, material))
            }
            InstanceKind::Scenery => {
                self.place_meshes();
                self.append(triangles, |instance, _| mesh_params(instance, material))
            }
            InstanceKind::Lines => {
                self.widen_lines(lens, view);
                self.append(triangles, |_, _| material.params)
            }
        }
        .map(Some)
    }

    fn load(&mut self, part: &DrawablePart<'_>, buffer: &InstanceBuffer, instances: Range<u32>) {
        self.stride = buffer.vectors();
        self.instances.resize(instances.len() * self.stride, [0.0; 4]);
        buffer.copy_to(instances.start as usize..instances.end as usize, &mut self.instances);
        self.vertices.clear();
        self.indices.clear();
        self.mesh_vertices.clear();
        self.mesh_indices.clear();
        let Some(mesh) = part.mesh else { return };
        let indices = &mesh.indices()[part.elements.start as usize..part.elements.end as usize];
        let Some((&first, &last)) = indices.iter().min().zip(indices.iter().max()) else { return };
        self.mesh_indices.extend(indices.iter().map(|index| index - first));
        self.mesh_vertices.extend(mesh.vertices()[first as usize..=last as usize].iter().map(|vertex| {
            MeshVertex {
                position: vertex.position,
                normal: vertex.normal,
                uv: vertex.uv,
                color: vertex.color,
            }
        }));
    }

    fn call_plugin(
        &mut self,
        feature: &PlannedFeature,
        tessellate: &Tessellate,
        material: &SurfaceMaterial,
        (lens, view): (&Lens, &View),
    ) -> Result<()> {
        let own_floats = feature.plan.variables.iter().map(|variable| variable.channels as usize).sum();
        let variables: Vec<_> =
            feature.variables[..own_floats].iter().map(|&(_, scalar)| Value::new(feature, scalar)).collect();
        self.own_instances.clear();
        self.values.iter_mut().for_each(Vec::clear);
        for instance in self.instances.chunks_exact(self.stride) {
            self.own_instances.extend_from_slice(&instance[..feature.plan.instance_vectors as usize]);
            for (end, values) in self.values.iter_mut().enumerate() {
                values.extend(variables.iter().map(|variable| variable.of(instance)[end]));
            }
        }
        let [right, up, _] = lens.axes().map(Vec3::into);
        let tessellation = Tessellation {
            view: *view,
            right,
            up,
            image_aspect: material.image_aspect,
            instances: self.own_instances.as_slice().into(),
            values: self.values[0].as_slice().into(),
            end_values: self.values[1].as_slice().into(),
            mesh_vertices: self.mesh_vertices.as_slice().into(),
            mesh_indices: self.mesh_indices.as_slice().into(),
        };
        tessellate.call(&tessellation, &mut self.vertices, &mut self.indices)?;
        check_triangles(&self.vertices, &self.indices, self.instances.len() / self.stride)
    }

    /// Does what the vertex shader of `shaders/level.wgsl` does.
    fn place_meshes(&mut self) {
        let instances: &[MeshInstance] = self.instances.as_chunks().0;
        for (instance, vectors) in (0..).zip(instances) {
            let [x, y, z, origin, _] = vectors.map(|vector| Vec3::from_slice(&vector));
            let (axes, normals) =
                (Mat3::from_cols(x, y, z), Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)));
            let first = self.vertices.len() as u32;
            self.indices.extend(self.mesh_indices.iter().map(|index| first.wrapping_add(*index)));
            self.vertices.extend(self.mesh_vertices.iter().map(|own| {
                let vertex = MeshVertex {
                    position: (origin + axes * Vec3::from(own.position)).into(),
                    normal: (normals * Vec3::from(own.normal)).normalize_or(Vec3::Z).into(),
                    uv: own.uv,
                    color: (Vec4::from(vectors[4]) * Vec4::from(own.color)).into(),
                };
                TessellatedVertex { vertex, instance, ..Default::default() }
            }));
        }
    }

    /// Does what the vertex shader of `shaders/lines.wgsl` does.
    fn widen_lines(&mut self, lens: &Lens, view: &View) {
        let (lines, [right, _, forward]): (&[Line], _) = (self.instances.as_chunks().0, lens.axes());
        for (instance, &[start, color, end]) in (0..).zip(lines) {
            let ends = [start, end].map(|end| Vec3::from_slice(&end));
            self.indices.extend([0, 1, 2, 2, 1, 3].map(|index| 4 * instance + index));
            for point in ends {
                let across = (ends[1] - ends[0]).cross(view.toward_eye(point)).normalize_or(right);
                self.vertices.extend([-0.5, 0.5].map(|side| {
                    let position = point + across * side * LINE_PIXELS / view.pixels_per_metre_at(point);
                    let vertex = MeshVertex {
                        position: position.into(),
                        normal: (-forward).into(),
                        uv: [0.5; 2],
                        color,
                    };
                    TessellatedVertex { vertex, instance, ..Default::default() }
                }));
            }
        }
    }

    /// Moves the batch's triangles to the list. `params` gets a vertex's instance, and the vertex's place along it.
    fn append(
        &self,
        triangles: &mut Triangles,
        params: impl Fn(&[Vector], f32) -> SurfaceParams,
    ) -> Result<Range<u32>> {
        let (first_vertex, first_index) = (triangles.vertices.len(), triangles.indices.len());
        if u32::try_from((first_vertex + self.vertices.len()).max(first_index + self.indices.len())).is_err()
        {
            return Err(Error::invalid_input(
                "there are more triangles than 32-bit indices can count; draw the instances instead",
            ));
        }
        for &TessellatedVertex {
            vertex: MeshVertex { position, normal, uv, color },
            frame,
            instance,
            along,
        } in &self.vertices
        {
            triangles.vertices.push(Vertex { position, normal, uv, color, frame });
            triangles
                .params
                .push(params(&self.instances[instance as usize * self.stride..][..self.stride], along));
        }
        triangles.indices.extend(self.indices.iter().map(|index| first_vertex as u32 + index));
        Ok(first_index as u32..triangles.indices.len() as u32)
    }
}

/// The parameters of a material at a place along one of a feature's instances.
fn particle_params(
    feature: &PlannedFeature,
    material: &SurfaceMaterial,
) -> impl Fn(&[Vector], f32) -> SurfaceParams {
    let (scalars, constants): (_, [f32; 5]) = (feature.material.scalars(), bytemuck::cast(material.params));
    let values: [_; 5] = std::array::from_fn(|index| {
        Value::new(feature, scalars[index].1.unwrap_or(Scalar::Constant(constants[index])))
    });
    move |instance, along| {
        bytemuck::cast(
            values.map(|value| value.of(instance)).map(|[start, end]| start + (end - start) * along),
        )
    }
}

/// The parameters of a material on a placed mesh, whose instance has negative numbers where the material's own hold.
fn mesh_params(instance: &[Vector], material: &SurfaceMaterial) -> SurfaceParams {
    let or_own = |placed: f32, own: f32| if placed < 0.0 { own } else { placed };
    SurfaceParams {
        roughness: or_own(instance[0][3], material.params.roughness),
        metalness: or_own(instance[1][3], material.params.metalness),
        ..material.params
    }
}

/// Checks what a tessellator has made of so many instances.
pub fn check_triangles(vertices: &[TessellatedVertex], indices: &[u32], instances: usize) -> Result<()> {
    let fault = if !indices.len().is_multiple_of(3) {
        "indices that are not whole triangles"
    } else if indices.iter().any(|&index| index as usize >= vertices.len()) {
        "an index past its last vertex"
    } else if vertices.iter().any(|vertex| vertex.instance as usize >= instances) {
        "a vertex of an instance that it was not given"
    } else {
        return Ok(());
    };
    Err(Error::internal(format!("its tessellator made {fault}")))
}

#[test]
fn triangles_must_keep_within_their_vertices_and_instances() {
    let vertices = [0, 0, 1].map(|instance| TessellatedVertex { instance, ..Default::default() });
    assert!(check_triangles(&vertices, &[0, 1, 2], 2).is_ok());
    for (indices, instances, fault) in
        [(&[0, 1][..], 2, "whole"), (&[0, 1, 3], 2, "index"), (&[0, 1, 2], 1, "instance")]
    {
        assert!(check_triangles(&vertices, indices, instances).unwrap_err().to_string().contains(fault));
    }
}
