// A BVH is a list of nodes in depth-first order, so walking it needs no stack.
//
// A node is a vec4u. x, y and z each hold its box's low and high side, as 16-bit cells of a grid around the
// whole BVH. w is LEAF plus the number of a triangle or an instance, or else the length of its subtree.

const LEAF = 0x80000000u;
// The cell of the grid's origin.
const GRID_CENTRE = 32768.0;

fn box_low(node: vec4u) -> vec3u {
    return node.xyz & vec3u(0xffffu);
}

fn box_high(node: vec4u) -> vec3u {
    return node.xyz >> vec3u(16u);
}

fn subtree_length(link: u32) -> u32 {
    return select(link, 1u, link >= LEAF);
}

// A ray in a grid, made ready for many boxes.
struct Slabs {
    inverse: vec3f,
    offset: vec3f,
}

fn slabs_of(origin: vec3f, direction: vec3f) -> Slabs {
    let least = 1e-12 * max(abs(direction.x), max(abs(direction.y), abs(direction.z)));
    let inverse = 1.0 / select(direction, vec3f(least), abs(direction) < vec3f(least));
    return Slabs(inverse, -(origin + GRID_CENTRE) * inverse);
}

fn crosses_box(slabs: Slabs, t_max: f32, node: vec4u) -> bool {
    let a = vec3f(vec3i(box_low(node))) * slabs.inverse + slabs.offset;
    let b = vec3f(vec3i(box_high(node))) * slabs.inverse + slabs.offset;
    let near = min(a, b);
    let far = max(a, b);
    // The factor covers the rounding of a ray from far away (Ize 2013).
    return max(max(near.x, near.y), max(near.z, 0.0)) <= 1.000001 * min(min(far.x, far.y), min(far.z, t_max));
}

// Where a ray meets a triangle, by Plücker coordinates. Two triangles get exactly opposite numbers for the
// edge between them, so a ray crosses one of them, and never both or neither.

struct Crossing {
    hit: bool,
    distance: f32,
    weights: vec3f,
    // Positive if the triangle's front is toward the ray's end.
    facing: f32,
}

fn edge_side(a: vec3f, b: vec3f, direction: vec3f) -> f32 {
    let side = dot(cross(a + b, b - a), direction);
    // A ray through the very edge is given to one side by the edge's own direction.
    return select(side, 1e-30 * sign(dot(b - a, vec3f(0.5412, 0.7071, 0.4551))), side == 0.0);
}

// The corners are relative to the ray's origin.
fn cross_triangle(a: vec3f, b: vec3f, c: vec3f, direction: vec3f) -> Crossing {
    let sides = vec3f(edge_side(b, c, direction), edge_side(c, a, direction), edge_side(a, b, direction));
    let normal = cross(b - a, c - a);
    let facing = dot(normal, direction);
    let inside = (all(sides > vec3f(0.0)) || all(sides < vec3f(0.0))) && facing != 0.0;
    return Crossing(inside, dot(normal, a) / facing, sides / (sides.x + sides.y + sides.z), facing);
}
