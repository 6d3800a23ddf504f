// The point at given weights of a triangle's corners, as a ray or a compute pass finds it.
#include "geometry/surface_point.wgsl"

// Weights that sum to 1 give a vertex; a change of weights gives the change of one.
fn weighted(corners: array<Vertex, 3>, w: vec3f) -> Vertex {
    let a = corners[0];
    let b = corners[1];
    let c = corners[2];
    return Vertex(
        mat3x3f(a.position, b.position, c.position) * w,
        mat3x3f(a.normal, b.normal, c.normal) * w,
        dot(vec3f(a.sagitta, b.sagitta, c.sagitta), w),
        mat3x4f(a.color, b.color, c.color) * w,
        mat3x4f(a.uvs, b.uvs, c.uvs) * w,
        mat3x4f(a.tangent, b.tangent, c.tangent) * w,
        dot(vec3f(a.scale, b.scale, c.scale), w),
    );
}

// `weights` has the corners' weights, and their changes to the next pixel across and down, as its columns.
// `v` points to the viewer.
fn point_of_triangle(corners: array<Vertex, 3>, placement: Placement, weights: mat3x3f, v: vec3f) -> SurfacePoint {
    let first_edge = safe_normalize(corners[1].position - corners[0].position);
    let front = safe_normalize(cross(first_edge, corners[2].position - corners[0].position)) * sign(placement.inverse_scale);
    let side = select(-1.0, 1.0, dot(front, v) >= 0.0);
    let across = weighted(corners, weights[1]);
    let down = weighted(corners, weights[2]);
    var point = point_at_vertex(weighted(corners, weights[0]), placement.material, side);
    point.face_normal = front * side;
    point.footprint = min(length(across.position), length(down.position));
    point.uvs_dx = across.uvs;
    point.uvs_dy = down.uvs;
    return point;
}
