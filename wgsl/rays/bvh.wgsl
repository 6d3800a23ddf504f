// A ray against a node's boxes, and against a triangle.
#include "rays/records.wgsl"

// A ray in a grid, made ready for many boxes.
struct Slabs {
    inverse: vec3f,
    offset: vec3f,
}

fn slabs_of(origin: vec3f, direction: vec3f) -> Slabs {
    let inverse = 1.0 / (direction + 1e-20);
    return Slabs(inverse, -(origin + GRID_CENTRE) * inverse);
}

// Where the ray enters and leaves four slabs. The distances are given by their bits: positive floats sort as those
// do, and lavapipe compares integers in a third of the time.
fn slab_spans(sides: vec4u, inverse: f32, offset: f32) -> array<vec4i, 2> {
    let ordered = select(sides, (sides >> vec4u(16u)) | (sides << vec4u(16u)), inverse < 0.0);
    let near = vec4f(vec4i(ordered & vec4u(0xffffu))) * inverse + offset;
    let far = vec4f(vec4i(ordered >> vec4u(16u))) * inverse + offset;
    return array(bitcast<vec4i>(near), bitcast<vec4i>(far));
}

// Siblings that are yet to be visited: the first of all four from bit 9 on. Below that are two bits for the place of
// each, with the nearest lowest, and then a 1.
const ORDER_BITS = 0x1ffu;

fn has_any(siblings: u32) -> bool {
    return (siblings & ORDER_BITS) > 1u;
}

fn nearest_of(siblings: u32) -> u32 {
    return (siblings >> 9u) + (siblings & 3u);
}

fn after_nearest(siblings: u32) -> u32 {
    return (siblings & ~ORDER_BITS) | ((siblings & ORDER_BITS) >> 2u);
}

// The children whose boxes the ray crosses.
fn crossed_children(node: Record, slabs: Slabs, t_max: f32) -> u32 {
    const MISSED = 0x7f000000;
    const PLACES = vec4i(0, 1, 2, 3);
    let x = slab_spans(node[0], slabs.inverse.x, slabs.offset.x);
    let y = slab_spans(node[1], slabs.inverse.y, slabs.offset.y);
    let z = slab_spans(node[2], slabs.inverse.z, slabs.offset.z);
    let near = max(max(x[0], y[0]), max(z[0], vec4i(0)));
    // The steps that are added cover the rounding of a ray from far away (Ize 2013).
    let far = min(min(x[1], y[1]), min(z[1], vec4i(bitcast<i32>(t_max)))) + 8;
    let crosses = (near <= far) & (PLACES < vec4i(i32(node[3].y)));
    // The lowest bits make room for the place. Five swaps sort four keys.
    let keys = select(vec4i(MISSED), (near & vec4i(~3)) | PLACES, crosses);
    let pairs = vec4i(min(keys.xz, keys.yw), max(keys.xz, keys.yw));
    let middle = vec2i(max(pairs.x, pairs.y), min(pairs.z, pairs.w));
    let sorted = vec4i(min(pairs.x, pairs.y), min(middle.x, middle.y), max(middle.x, middle.y), max(pairs.z, pairs.w));
    var order = 1;
    order = select(order, (order << 2u) | (sorted.w & 3), sorted.w < MISSED);
    order = select(order, (order << 2u) | (sorted.z & 3), sorted.z < MISSED);
    order = select(order, (order << 2u) | (sorted.y & 3), sorted.y < MISSED);
    order = select(order, (order << 2u) | (sorted.x & 3), sorted.x < MISSED);
    return (node[3].x << 9u) | u32(order);
}

// Where a ray meets a triangle, by Plücker coordinates. Two triangles get exactly opposite numbers for the
// edge between them, so a ray crosses one of them, and never neither. Where that matters, it never crosses both.

struct Crossing {
    hit: bool,
    distance: f32,
    // The corners' weights, times some factor.
    sides: vec3f,
    // Positive if the triangle's front is toward the ray's end.
    facing: f32,
}

fn edge_side(a: vec3f, b: vec3f, direction: vec3f) -> f32 {
    let side = dot(cross(a + b, b - a), direction);
    if !COUNTS_CROSSINGS { return side; }
    // A ray through the very edge is given to one side by the edge's own direction.
    return select(side, 1e-30 * sign(dot(b - a, vec3f(0.5412, 0.7071, 0.4551))), side == 0.0);
}

// The corners are relative to the ray's origin.
fn cross_triangle(a: vec3f, b: vec3f, c: vec3f, direction: vec3f) -> Crossing {
    let sides = vec3f(edge_side(b, c, direction), edge_side(c, a, direction), edge_side(a, b, direction));
    let normal = cross(b - a, c - a);
    let facing = dot(normal, direction);
    let inside = (all(sides >= vec3f(0.0)) | all(sides <= vec3f(0.0))) & (facing != 0.0);
    return Crossing(inside, dot(normal, a) / facing, sides, facing);
}

fn weights_of(sides: vec3f) -> vec3f {
    let sum = sides.x + sides.y + sides.z;
    return select(sides / sum, vec3f(1.0 / 3.0), sum == 0.0);
}
