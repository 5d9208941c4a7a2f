// std::Meshes: a mesh, or one of its pieces, for each particle.

// The factor from the mesh's lengths to those of a particle of size one.
override UNIT: f32;

var<private> scale: vec3<f32>;

struct Instance {
    @location(0) position_and_size: vec4<f32>,
    @location(1) color: vec4<f32>,
    @location(2) rotation: vec4<f32>,
    @location(3) pivot_and_frame: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) color: vec4<f32>,
    @location(2) normal: vec3<f32>,
    @location(3) position: vec3<f32>,
    @location(4) @interpolate(flat) frame: f32,
}

fn vertex(particle: Instance, corner: Vertex) -> Fragment {
    let offset = (corner.position - particle.pivot_and_frame.xyz) * UNIT * scale * particle.position_and_size.w;
    let position = particle.position_and_size.xyz + rotate(particle.rotation, offset);
    // A normal is divided by the scale, which this does up to a factor, and without dividing by zero.
    let shares = direction_or(scale, vec3(1.0));
    let normal = rotate(particle.rotation, corner.normal * shares.yzx * shares.zxy);
    return Fragment(to_clip(position), corner.uv, particle.color * corner.color, normal, position, particle.pivot_and_frame.w);
}

fn surface(in: Fragment) -> Surface {
    return painted_frame(in.uv, in.frame, in.color, seen_side(in.normal, in.position));
}
