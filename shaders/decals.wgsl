// std::Decals: one box for each particle.

// The name has a prefix, since it shares a module with the names of a user's material.
var<private> std_thickness: f32;

struct Instance {
    @location(0) position_and_size: vec4<f32>,
    @location(1) color: vec4<f32>,
    @location(2) rotation: vec4<f32>,
    @location(3) frame_age_and_life: vec4<f32>,
}

fn projector(instance: Instance) -> Projector {
    let center = instance.position_and_size.xyz;
    let half = 0.5 * max(instance.position_and_size.w, 1e-9) * vec3(1.0, 1.0, std_thickness);
    let x = rotate(instance.rotation, vec3(1.0, 0.0, 0.0));
    let y = rotate(instance.rotation, vec3(0.0, 1.0, 0.0));
    let z = cross(x, y);
    let last = vec4(0.0, 0.0, 0.0, 1.0);
    return Projector(
        mat4x4(vec4(x * half.x, 0.0), vec4(y * half.y, 0.0), vec4(z * half.z, 0.0), vec4(center, 1.0)),
        transpose(mat4x4(vec4(x, -dot(x, center)) / half.x, vec4(y, -dot(y, center)) / half.y, vec4(z, -dot(z, center)) / half.z, last)),
        instance.color,
        vec3(0.5, 0.0, 0.5),
        vec3(0.0, -0.5, 0.5),
        x,
        z,
        false,
        instance.frame_age_and_life.x,
        instance.frame_age_and_life.y,
        instance.frame_age_and_life.z,
    );
}
