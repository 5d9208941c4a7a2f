// A scene's decals, whose projectors the host has worked out.

struct Instance {
    @location(0) world_0: vec4<f32>,
    @location(1) world_1: vec4<f32>,
    @location(2) world_2: vec4<f32>,
    @location(3) world_3: vec4<f32>,
    @location(4) box_0: vec4<f32>,
    @location(5) box_1: vec4<f32>,
    @location(6) box_2: vec4<f32>,
    @location(7) box_3: vec4<f32>,
    @location(8) color: vec4<f32>,
    @location(9) u_and_is_triangle: vec4<f32>,
    @location(10) v: vec4<f32>,
    @location(11) tangent: vec4<f32>,
    @location(12) normal: vec4<f32>,
}

fn projector(in: Instance) -> Projector {
    return Projector(
        mat4x4(in.world_0, in.world_1, in.world_2, in.world_3),
        mat4x4(in.box_0, in.box_1, in.box_2, in.box_3),
        in.color,
        in.u_and_is_triangle.xyz,
        in.v.xyz,
        in.tangent.xyz,
        in.normal.xyz,
        in.u_and_is_triangle.w != 0.0,
        0.0,
        camera.time,
        0.0,
    );
}
