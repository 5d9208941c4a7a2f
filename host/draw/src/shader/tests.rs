//! Tests of the host's own WGSL.

use std::collections::BTreeSet;

use mote_plugin_api::abi::Geometry;

use super::*;

/// A user's shader may have any other name, so a further one would break it.
#[test]
fn the_host_takes_only_its_prefix_and_the_names_that_it_promises() {
    const SHARED: &str = "Camera Vertex Surface Projector Instance camera scene_depth to_clip to_view pixel_of \
            point_at direction_or toward_eye flat_normal seen_side rotate sample_frame";
    const SURFACES: &str = "Fragment vertex surface material painted painted_frame";
    const DECALS: &str = "projector Inputs Outputs Corner Scene Data params material_sampler repeating_sampler scene_at straight";
    let decals = DecalShader::placed(&Default::default()).source;
    let surfaces = surface_source(LINES, &Glue::plain(&Geometry::Strip(4)));
    for (source, own) in [(surfaces, SURFACES), (without_g_buffer(&decals), DECALS), (decals, DECALS)] {
        let source = with_samples(&source, 1);
        let mut words =
            source.lines().filter_map(|line| line.split("//").next()).flat_map(str::split_whitespace);
        let (mut depth, mut names) = (0, BTreeSet::new());
        while let Some(word) = words.next() {
            let declares = ["fn", "struct", "const", "override", "alias", "var"].contains(&word)
                || word.starts_with("var<");
            if depth == 0 && declares {
                names.extend(words.next().and_then(|name| name.split(['(', ':']).next()));
            }
            depth += word.matches('{').count().cast_signed() - word.matches('}').count().cast_signed();
        }
        names.retain(|name| !["mote_", "MOTE_", "Mote"].iter().any(|prefix| name.starts_with(prefix)));
        assert_eq!(names, SHARED.split_whitespace().chain(own.split_whitespace()).collect());
    }
}

#[test]
fn the_hosts_own_shaders_are_valid() {
    let [strip, mesh] = [Geometry::Strip(4), Geometry::Mesh("".into(), false)].map(|kind| Glue::plain(&kind));
    let decals = DecalShader::placed(&Default::default()).source;
    let template = include_str!("../../../../shaders/template.wgsl");
    let surfaces =
        [(LEVEL, &mesh), (LINES, &strip), (template, &strip)].map(|(own, glue)| surface_source(own, glue));
    let over_game = without_g_buffer(&decals);
    for source in surfaces.into_iter().chain([decals, over_game]) {
        validate(&source).unwrap_or_else(|error| panic!("{error}"));
    }
}
