// The declarations that the host's generated code uses. That code has a variable for each column: `p0` and on for
// the stored ones, and `s0` and on for those of one step. `host/particles/src/device/step_inputs.rs` writes
// `mote_inputs`.

struct MoteStepInputs {
    births: u32,
    first_birth: u32,
    row_words: u32,
    // The words of a particle, and how many particles there is room for.
    stride: u32,
    capacity: u32,
    step_index: u32,
    delta: f32,
    // Whether the step leaves all live particles as they are.
    is_idle: u32,
    // The clock from which ages are computed.
    age_index: u32,
    step: f32,
    elapsed: f32,
    view: array<f32, 8>,
    // A row for each source, and then the births.
    words: array<u32>,
}

struct Particles {
    count: u32,
    words: array<u32>,
}

@group(0) @binding(0) var<storage> mote_inputs: MoteStepInputs;
@group(0) @binding(1) var<storage> old: Particles;

// The rows that say how the particle's source is now, and how it was when its part of the step began.
var<private> row: u32;
var<private> row_before: u32;

fn of_row(index: u32, word: u32) -> u32 {
    return mote_inputs.words[index * mote_inputs.row_words + word];
}

fn key_with(key: u32, word: u32) -> u32 {
    return hash(key + hash(word ^ 0x9e3779b9u));
}

fn draw(purpose: u32, owner: u32) -> f32 {
    return unit_float(hash(owner ^ purpose));
}

fn mote_value_noise(key: u32, time: f32) -> f32 {
    let own = time + unit_float(hash(key));
    let index = u32(floor(own));
    let share = own - floor(own);
    return 2.0 * mix(unit_float(key_with(key, index)), unit_float(key_with(key, index + 1u)), share * share * (3.0 - 2.0 * share)) - 1.0;
}

fn segment(time: f32, start: f32, inverse_width: f32, cubic: vec4f) -> f32 {
    let share = limit((time - start) * inverse_width, 0.0, 1.0);
    return cubic.x + share * (cubic.y + share * (cubic.z + share * cubic.w));
}

// Halves go away from zero, as on the CPU.
fn whole(number: f32) -> i32 {
    return i32(number + 0.5 * sign(number));
}

fn age_of(birth_step: u32, offset: f32) -> f32 {
    return max(f32(bitcast<i32>(mote_inputs.age_index - birth_step)) * mote_inputs.step + (mote_inputs.elapsed - offset), 0.0);
}

fn is_dead(age: f32, lifetime: f32) -> bool {
    return age + (age + mote_inputs.step) * 3.5762787e-7 >= lifetime;
}

fn enter_point(position: ptr<function, vec3f>, frame: Frame) {
    *position = frame_point(frame, *position);
}

fn enter_vector(vector: ptr<function, vec3f>, frame: Frame) {
    *vector = frame_vector(frame, *vector);
}

fn enter_normal(normal: ptr<function, vec3f>, frame: Frame) {
    *normal = rotate(frame.rotation, *normal);
}

fn begin_leg(leg: ptr<function, Leg>, start: vec3f, velocity: vec3f, seconds: f32) {
    *leg = Leg(start, velocity, seconds, vec3(0.0), 0u, false);
}

fn close_clear_leg(leg: ptr<function, Leg>, contact: Contact) {
    if contact.feature == NOTHING {
        (*leg).seconds = 0.0;
        (*leg).number = 1u;
    }
}
