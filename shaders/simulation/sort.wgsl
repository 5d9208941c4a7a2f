// A bitonic sort of records by their keys, in the form whose every exchange puts the lesser first. So the places
// past the last record count as the greatest, and need not be there.

struct Records {
    count: u32,
    vectors: array<vec4f>,
}

struct Round {
    // The places that are compared differ in these bits.
    bits: u32,
    vectors: u32,
}

@group(0) @binding(0) var<storage> records: Records;
// The last word is the record's index.
@group(0) @binding(1) var<storage, read_write> keys: array<vec4u>;
@group(0) @binding(2) var<storage, read_write> sorted: array<vec4f>;
@group(0) @binding(3) var<uniform> this_round: Round;

@compute @workgroup_size(64)
fn exchange(@builtin(global_invocation_id) id: vec3u) {
    let below = (1u << firstLeadingBit(this_round.bits)) - 1u;
    let low = ((id.x & ~below) << 1u) | (id.x & below);
    let high = low ^ this_round.bits;
    if high >= records.count {
        return;
    }
    let a = keys[low];
    let b = keys[high];
    if a.x > b.x || (a.x == b.x && (a.y > b.y || (a.y == b.y && a.z > b.z))) {
        keys[low] = b;
        keys[high] = a;
    }
}

@compute @workgroup_size(64)
fn arrange(@builtin(global_invocation_id) id: vec3u) {
    if id.x < records.count {
        for (var vector = 0u; vector < this_round.vectors; vector++) {
            sorted[id.x * this_round.vectors + vector] = records.vectors[keys[id.x].w * this_round.vectors + vector];
        }
    }
}
