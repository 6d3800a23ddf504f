// Spheres and tubes in the pool, and the points on them. MARK_ENDS is 1 for spheres and 2 for tubes.
#include "geometry/pool.wgsl"
#include "geometry/round_cone.wgsl"
#include "geometry/surface_point.wgsl"

// Its ends are the first two. The third is spare, so that they can be weighted as a triangle's corners are.
alias Mark = array<Vertex, 3>;

fn end_of_mark(part: Part, number: u32, end: u32) -> Vertex {
    if MARK_ENDS == 1 { return read_vertex(part, number); }
    return read_vertex(part, pool_at(part.indices + 2u * number + end));
}

fn read_mark(part: Part, placement: Placement, number: u32) -> Mark {
    let first = placed(placement, end_of_mark(part, number, 0u));
    if MARK_ENDS == 1 { return Mark(first, first, first); }
    return Mark(first, placed(placement, end_of_mark(part, number, 1u)), first);
}

fn shape_of_mark(mark: Mark) -> RoundCone {
    return round_cone(mark[1].position - mark[0].position, mark[0].radius, mark[1].radius);
}

// `origin` is from its first end.
fn enter_mark(mark: Mark, origin: vec3f, direction: vec3f) -> Entry {
    if MARK_ENDS == 1 { return enter_sphere(origin, direction, mark[0].radius); }
    return enter_round_cone(shape_of_mark(mark), origin, direction);
}

// The weights of its ends at a point of its surface, which is `offset` from the first.
fn weights_on_mark(mark: Mark, offset: vec3f) -> vec3f {
    let cone = shape_of_mark(mark);
    let share = select(0.0, touching_sphere(cone, dot(offset, cone.axis)) / max(cone.length, 1e-30), MARK_ENDS == 2);
    return vec3f(1.0 - share, share, 0.0);
}

// It is put back onto the surface, which undoes the rounding of a long ray.
fn vertex_on_mark(mark: Mark, offset: vec3f) -> Vertex {
    let weights = weights_on_mark(mark, offset);
    var vertex = weighted(mark, weights);
    let centre = (mark[1].position - mark[0].position) * weights.y;
    vertex.normal = safe_normalize(offset - centre);
    vertex.position = mark[0].position + (centre + vertex.normal * vertex.radius);
    return vertex;
}

// What a ray has hit at this position. For a mark it is a triangle that touches it there at its middle, with the
// normals that its curvature gives.
fn read_hit(part: Part, placement: Placement, number: u32, position: vec3f) -> array<Vertex, 3> {
    if MARK_ENDS == 0 { return read_triangle(part, placement, number); }
    let mark = read_mark(part, placement, number);
    let middle = vertex_on_mark(mark, position - mark[0].position);
    let x = any_perpendicular(middle.normal);
    let y = cross(middle.normal, x) * (0.866025 * sign(placement.inverse_scale));
    return array(beside(middle, x), beside(middle, y - 0.5 * x), beside(middle, -y - 0.5 * x));
}

fn beside(middle: Vertex, step: vec3f) -> Vertex {
    var vertex = middle;
    vertex.position += step * middle.radius;
    vertex.normal += step;
    return vertex;
}
