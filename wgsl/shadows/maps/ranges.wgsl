// The depths in a cell of `RANGE_CELL` texels of a shadow map, and within `RANGE_MARGIN` texels of that.

struct DepthRange {
    farthest: f32,
    nearest: f32,
}

// A cell that is cleared to 0 reads as the widest range, which decides nothing.
const WIDEST_RANGE = vec2u(0u, 0x7f7fffffu);

fn pack_range(range: DepthRange) -> vec2u {
    return bitcast<vec2u>(vec2f(range.farthest, range.nearest)) ^ WIDEST_RANGE;
}

fn unpack_range(words: vec2u) -> DepthRange {
    let ends = bitcast<vec2f>(words ^ WIDEST_RANGE);
    return DepthRange(ends.x, ends.y);
}
