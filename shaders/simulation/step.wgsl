// One step. Those that survive it are appended to the other buffer, which leaves no gaps.

struct Survivors {
    count: atomic<u32>,
    words: array<u32>,
}

@group(0) @binding(3) var<storage, read_write> survivors: Survivors;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let is_newborn = id.x < given.births;
    if is_newborn {
        give_birth(given.first_birth + id.x * BIRTH_WORDS);
    } else if id.x - given.births < min(old.count, given.room) {
        load((id.x - given.births) * given.stride);
    } else {
        return;
    }
    if (is_newborn || given.is_idle == 0u) && !fly(is_newborn) {
        return;
    }
    let index = atomicAdd(&survivors.count, 1u);
    if index < given.room {
        store(index * given.stride);
    } else {
        atomicSub(&survivors.count, 1u);
    }
}
