// A bitonic sort of records by their keys, in the form whose every exchange puts the lesser first. So the places
// past the last record count as the greatest, and need not be there. The sorted records are then divided into segments.

struct Records {
    count: u32,
    vectors: array<vec4f>,
}

// Keys compare field by field.
struct Key {
    // The emitter's place in the drawing order.
    rank: u32,
    // The render feature's key.
    high: u32,
    low: u32,
    // A word of the particle breaks ties, so that the order does not depend on which thread came first.
    particle: u32,
    record: u32,
}

struct Round {
    // The places that are compared differ in these bits.
    bits: u32,
    vectors: u32,
}

// The instances of emitters that are drawn with nothing else between them. Not every device can start an indirect draw
// at any instance, so each segment starts at a place that the CPU knows.
struct Segment {
    // The rank of its first emitter. It has all ranks up to the next segment's.
    first_rank: u32,
    first_instance: u32,
    capacity: u32,
    // Where its records start among the keys. `locate` finds that.
    first_key: u32,
}

struct Segments {
    count: u32,
    // The indirect draws of each segment: one for each part of a mesh.
    draws: u32,
    list: array<Segment>,
}

@group(0) @binding(0) var<storage> records: Records;
@group(0) @binding(1) var<storage, read_write> keys: array<Key>;
@group(0) @binding(2) var<storage, read_write> sorted: array<vec4f>;
@group(0) @binding(3) var<uniform> this_round: Round;
@group(0) @binding(4) var<storage, read_write> segments: Segments;
// The second word of a draw's arguments is its number of instances.
@group(0) @binding(5) var<storage, read_write> draws: array<array<u32, 5>>;

fn comes_after(a: Key, b: Key) -> bool {
    if a.rank != b.rank {
        return a.rank > b.rank;
    }
    if a.high != b.high {
        return a.high > b.high;
    }
    return a.low > b.low || (a.low == b.low && a.particle > b.particle);
}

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
    if comes_after(a, b) {
        keys[low] = b;
        keys[high] = a;
    }
}

// The number of sorted keys that come before a segment.
fn keys_before(segment: u32) -> u32 {
    if segment >= segments.count {
        return records.count;
    }
    var low = 0u;
    var high = records.count;
    while low < high {
        let middle = (low + high) / 2u;
        if keys[middle].rank < segments.list[segment].first_rank {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    return low;
}

@compute @workgroup_size(64)
fn locate(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= segments.count {
        return;
    }
    let first = keys_before(id.x);
    let count = min(keys_before(id.x + 1u) - first, segments.list[id.x].capacity);
    segments.list[id.x].first_key = first;
    for (var draw = 0u; draw < segments.draws; draw++) {
        draws[id.x * segments.draws + draw][1] = count;
    }
}

// The last segment that starts at or before a rank.
fn segment_of(rank: u32) -> Segment {
    var low = 0u;
    var high = segments.count;
    while low + 1u < high {
        let middle = (low + high) / 2u;
        if segments.list[middle].first_rank <= rank {
            low = middle;
        } else {
            high = middle;
        }
    }
    return segments.list[low];
}

@compute @workgroup_size(64)
fn arrange(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= records.count {
        return;
    }
    let key = keys[id.x];
    let segment = segment_of(key.rank);
    let place = id.x - segment.first_key;
    if place < segment.capacity {
        for (var vector = 0u; vector < this_round.vectors; vector++) {
            sorted[(segment.first_instance + place) * this_round.vectors + vector] = records.vectors[key.record * this_round.vectors + vector];
        }
    }
}
