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
