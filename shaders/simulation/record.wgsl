// Appends the record of each particle that the camera's layers show.

struct Records {
    count: atomic<u32>,
    vectors: array<vec4f>,
}

// `Key` in `sort.wgsl`.
struct MoteSortKey {
    rank: u32,
    high: u32,
    low: u32,
    particle: u32,
    record: u32,
}

@group(0) @binding(3) var<storage, read_write> records: Records;
@group(0) @binding(5) var<storage, read_write> keys: array<MoteSortKey>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= min(old.count, mote_inputs.capacity) {
        return;
    }
    load(id.x * mote_inputs.stride);
    let rank = of_row(row, MOTE_DRAW_RANK);
    if rank == 0xffffffffu {
        return;
    }
    let view = mote_inputs.view;
    var own = record(View(vec3(view[0], view[1], view[2]), vec3(view[3], view[4], view[5]), view[6], view[7] != 0.0));
    let index = atomicAdd(&records.count, 1u);
    keys[index] = MoteSortKey(rank, own.key.x, own.key.y, p0, index);
    for (var vector = 0u; vector < OWN_VECTORS; vector++) {
        records.vectors[index * VECTORS + vector] = own.vectors[vector];
    }
    append_varying(index * VECTORS + OWN_VECTORS);
}
