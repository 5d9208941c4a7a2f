// A scene's meshes.

struct Instance {
    // The columns of its matrix. The first three end with its roughness and metalness, which are negative where
    // the mesh's own hold, and with the upper half of its material mask; the last with the lower half.
    @location(0) x: vec4<f32>,
    @location(1) y: vec4<f32>,
    @location(2) z: vec4<f32>,
    @location(3) origin: vec4<f32>,
    @location(4) color: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) color: vec4<f32>,
    @location(2) normal: vec3<f32>,
    @location(3) position: vec3<f32>,
    @location(4) @interpolate(flat) settings: vec4<f32>,
}

fn vertex(placed: Instance, corner: Vertex) -> Fragment {
    let x = placed.x.xyz;
    let y = placed.y.xyz;
    let z = placed.z.xyz;
    let position = placed.origin.xyz + mat3x3(x, y, z) * corner.position;
    let normal = direction_or(mat3x3(cross(y, z), cross(z, x), cross(x, y)) * corner.normal, vec3(0.0));
    let settings = vec4(placed.x.w, placed.y.w, placed.z.w, placed.origin.w);
    return Fragment(to_clip(position), corner.uv, placed.color * corner.color, normal, position, settings);
}

fn surface(in: Fragment) -> Surface {
    var shown = painted(in.uv, in.color, seen_side(in.normal, in.position));
    shown.roughness = select(in.settings.x, shown.roughness, in.settings.x < 0.0);
    shown.metalness = select(in.settings.y, shown.metalness, in.settings.y < 0.0);
    shown.material_mask = (u32(in.settings.z) << 16u) | u32(in.settings.w);
    return shown;
}
