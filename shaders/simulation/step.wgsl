// One step. The particles that survive it are appended to the other buffer, which leaves no gaps.

struct Survivors {
    count: atomic<u32>,
    words: array<u32>,
}

@group(0) @binding(3) var<storage, read_write> survivors: Survivors;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let is_newborn = id.x < mote_inputs.births;
    if is_newborn {
        give_birth(mote_inputs.first_birth + id.x * BIRTH_WORDS);
    } else if id.x - mote_inputs.births < min(old.count, mote_inputs.capacity) {
        load((id.x - mote_inputs.births) * mote_inputs.stride);
    } else {
        return;
    }
    if (is_newborn || mote_inputs.is_idle == 0u) && !mote_update(is_newborn) {
        return;
    }
    let index = atomicAdd(&survivors.count, 1u);
    if index < mote_inputs.capacity {
        store(index * mote_inputs.stride);
    } else {
        atomicSub(&survivors.count, 1u);
    }
}
