//! What a render feature's tessellator reads and writes.

use glam::{Vec2, Vec3};

use crate::abi::{DrawPlan, MeshVertex, RVec, Tessellate, TessellatedVertex, Tessellation};
use crate::element::{Element, Words};
use crate::params::Varying;
use crate::{Error, Result};

/// One instance of `N` vectors, as a [tessellator](super::Draw::tessellated) gets it.
#[derive(Clone, Copy)]
pub struct Instance<'a, const N: usize> {
    /// The vectors that the shader's `Instance` would hold.
    pub vectors: &'a [[f32; 4]; N],
    /// The index among the values at which each parameter's floats start.
    offsets: &'a [Option<usize>],
    values: [&'a [f32]; 2],
}

impl<const N: usize> Instance<'_, N> {
    /// The instance's value of a parameter. An assembled instance gives the value at its start.
    ///
    /// # Panics
    ///
    /// If the parameter is not one of the draw's [variables](super::Draw::variable).
    pub fn value<T: Element>(&self, parameter: Varying<T>) -> T {
        self.read(parameter, self.values[0])
    }

    /// As [`value`](Self::value), at the end of an assembled instance.
    pub fn end_value<T: Element>(&self, parameter: Varying<T>) -> T {
        self.read(parameter, self.values[1])
    }

    fn read<T: Element>(&self, parameter: Varying<T>, values: &[f32]) -> T {
        let Some(&Some(first)) = self.offsets.get(parameter.index as usize) else {
            panic!("a tessellator reads only the parameters that `Draw::variable` names")
        };
        T::from_words(Words::from_fn(|channel| values[first + channel].to_bits()))
    }
}

/// A corner of a triangle, in world space.
#[derive(Clone, Copy, Debug)]
pub struct Vertex(TessellatedVertex);

impl Vertex {
    /// A vertex that shows the first frame of the image at `uv`, tinted by a colour with straight alpha.
    pub fn new(position: Vec3, normal: Vec3, uv: Vec2, color: [f32; 4]) -> Self {
        let vertex = MeshVertex { position: position.into(), normal: normal.into(), uv: uv.into(), color };
        Self(TessellatedVertex { vertex, ..TessellatedVertex::default() })
    }

    /// Sets the frame of the image. The vertices of one triangle must agree in it.
    #[must_use]
    pub fn frame(self, frame: f32) -> Self {
        Self(TessellatedVertex { frame, ..self.0 })
    }

    /// Sets where the vertex lies between an assembled instance's start, at 0, and its end, at 1.
    #[must_use]
    pub fn along(self, along: f32) -> Self {
        Self(TessellatedVertex { along, ..self.0 })
    }
}

/// Takes the triangles of one instance.
pub struct Triangles<'a> {
    tessellation: &'a Tessellation<'a>,
    vertices: &'a mut RVec<TessellatedVertex>,
    indices: &'a mut RVec<u32>,
    instance: u32,
}

impl Triangles<'_> {
    /// Adds a triangle strip.
    pub fn strip(&mut self, vertices: impl IntoIterator<Item = Vertex>) {
        let first = self.push(vertices);
        for index in first..(self.vertices.len() as u32).saturating_sub(2) {
            // Every second triangle is reversed, so that all of them wind the same way.
            let odd = (index - first) % 2;
            self.indices.extend_from_copy_slice(&[index + odd, index + 1 - odd, index + 2]);
        }
    }

    /// Adds the draw's mesh, with each vertex where `place` puts it.
    pub fn mesh(&mut self, place: impl FnMut(&MeshVertex) -> Vertex) {
        let Tessellation { mesh_vertices, mesh_indices, .. } = self.tessellation;
        self.indexed(mesh_vertices.iter().map(place), mesh_indices.iter().copied());
    }

    /// Adds any triangles, each as three indices into `vertices`.
    pub fn indexed(
        &mut self,
        vertices: impl IntoIterator<Item = Vertex>,
        indices: impl IntoIterator<Item = u32>,
    ) {
        let first = self.push(vertices);
        self.indices.extend(indices.into_iter().map(|index| first.saturating_add(index)));
    }

    /// Appends vertices, and returns the index of the first.
    fn push(&mut self, vertices: impl IntoIterator<Item = Vertex>) -> u32 {
        let (first, instance) = (self.vertices.len() as u32, self.instance);
        self.vertices.extend(vertices.into_iter().map(|vertex| TessellatedVertex { instance, ..vertex.0 }));
        first
    }
}

/// The closure that calls `tessellate` for each instance of a plan.
pub(super) fn tessellator<const N: usize>(
    plan: &DrawPlan,
    tessellate: impl Fn(&Tessellation<'_>, Instance<'_, N>, &mut Triangles<'_>) + Send + Sync + 'static,
) -> Result<Tessellate> {
    let instance_vectors = plan.instance_vectors;
    if N != instance_vectors as usize {
        return Err(Error::invalid_input(format!(
            "its tessellator takes instances of {N} vectors, and they have {instance_vectors}"
        )));
    }
    let (mut offsets, mut floats) = (Vec::new(), 0);
    for variable in &plan.variables {
        offsets.resize(offsets.len().max(variable.parameter as usize + 1), None);
        offsets[variable.parameter as usize] = Some(floats);
        floats += variable.channels as usize;
    }
    Ok(Tessellate::new(move |tessellation, vertices, indices| {
        let mut triangles = Triangles { tessellation, vertices, indices, instance: 0 };
        let instances = tessellation.instances.as_chunks().0;
        let stride = tessellation.values.len().checked_div(instances.len()).unwrap_or(0);
        for (index, vectors) in instances.iter().enumerate() {
            let values = [tessellation.values, tessellation.end_values]
                .map(|values| &values.as_slice()[index * stride..][..floats]);
            triangles.instance = index as u32;
            tessellate(tessellation, Instance { vectors, offsets: &offsets, values }, &mut triangles);
        }
        Ok(())
    }))
}
