fn frozen_charge(own: ptr<function, f32>, given: f32) {
    *own = given;
}

fn frozen_lift(sum: ptr<function, vec3f>, own: f32, field: f32) {
    (*sum).z += field * own;
}
