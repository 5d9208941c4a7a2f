//! How render features are called.

use mote_draw::check_triangles;
use mote_draw::shader::validate_plan;
use mote_particles::plan_draw;
use mote_plugin_api::abi::{
    DrawPlan, DrawPlan2, Footprint, Geometry, MeshVertex, ParamRange, Placing, RVec, Tessellate,
    Tessellation, View,
};
use mote_plugin_api::{Error, Result};

use super::harness::{Harness, range};

const VIEW: View = View {
    position: [0.0, -5.0, 1.0],
    forward: [0.0, 1.0, 0.0],
    pixels_per_metre: 10.0,
    is_orthographic: false,
};

pub fn render_feature(harness: &mut Harness<'_>) -> Result<()> {
    let plan = plan_draw(harness.factory, &harness.arguments())?;
    validate_plan(&plan).map_err(Error::internal)?;
    let DrawPlan2 { base: plan, tessellate, .. } = plan;
    let (mut records, mut placings) = (
        vec![[0.0; 4]; harness.count * plan.record_vectors as usize],
        vec![Placing::default(); harness.count],
    );
    let columns = harness.bind(&plan.bindings)?;
    harness.call(columns, |batch| {
        plan.fill.call(batch, &VIEW, records.as_mut_slice().into(), placings.as_mut_slice().into())
    })?;
    let (mut instances, mut spans) = (RVec::new(), RVec::new());
    plan.assemble
        .as_ref()
        .into_option()
        .map(|assemble| assemble.call(&VIEW, records.as_slice().into(), &mut instances, &mut spans))
        .transpose()?;
    let ranges: Vec<_> = harness.case.values.iter().map(range).collect();
    if let Some(tessellate) = tessellate.as_ref().into_option() {
        let instances = if plan.assemble.is_some() { &instances[..] } else { &records };
        tessellator(harness, (&plan, tessellate), instances, &ranges)?;
    }
    let Footprint { extent, margin, margin_per_speed, margin_per_speed_and_size } =
        plan.footprint.call(ranges.as_slice().into())?;
    harness.inspect(
        "its footprint",
        extent.into_iter().chain([margin, margin_per_speed, margin_per_speed_and_size]).map(f64::from),
    );
    harness.inspect("a span", spans.into_iter().flatten().map(f64::from));
    harness.inspect("a record", records.into_iter().flatten().map(f64::from));
    harness.inspect("an instance", instances.into_iter().flatten().map(f64::from));
    harness.inspect(
        "a placing",
        placings
            .into_iter()
            .flat_map(|placing| [placing.key as f64, placing.margin.into(), placing.piece.into()]),
    );
    Ok(())
}

/// Has triangles made of some instances, whose parameters have the least values of their `ranges`.
fn tessellator(
    harness: &mut Harness<'_>,
    (plan, tessellate): (&DrawPlan, &Tessellate),
    instances: &[[f32; 4]],
    ranges: &[ParamRange],
) -> Result<()> {
    let count = instances.len() / plan.instance_vectors as usize;
    let of_variables = plan.variables.iter().flat_map(|variable| {
        let ends = ranges.get(variable.parameter as usize).map_or([0.0; 4], |range| range.min);
        ends.into_iter().take(variable.channels as usize)
    });
    let values = of_variables.collect::<Vec<_>>().repeat(count);
    let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|position| MeshVertex {
        position,
        normal: [0.0, 0.0, 1.0],
        uv: [0.5; 2],
        color: [1.0; 4],
    });
    let mesh_length = if matches!(plan.geometry, Geometry::Mesh(..)) { corners.len() } else { 0 };
    let tessellation = Tessellation {
        view: VIEW,
        right: [1.0, 0.0, 0.0],
        up: [0.0, 0.0, 1.0],
        image_aspect: 1.0,
        instances: instances.into(),
        values: values.as_slice().into(),
        end_values: values.as_slice().into(),
        mesh_vertices: corners[..mesh_length].into(),
        mesh_indices: [0, 1, 2][..mesh_length].into(),
    };
    let (mut vertices, mut indices) = (RVec::new(), RVec::new());
    tessellate.call(&tessellation, &mut vertices, &mut indices)?;
    check_triangles(&vertices, &indices, count)?;
    let numbers = vertices.iter().flat_map(|own| {
        let MeshVertex { position, normal, uv, color } = own.vertex;
        position.into_iter().chain(normal).chain(uv).chain(color).chain([own.frame, own.along])
    });
    harness.inspect("a vertex", numbers.map(f64::from));
    Ok(())
}
