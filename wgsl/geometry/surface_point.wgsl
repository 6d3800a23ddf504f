// A point to shade. Nothing that takes one knows how it was found.
#include "geometry/vertex.wgsl"
#if VERTEX_VALUES || FACE_VALUES
#include "material/color_scale.wgsl"
#endif

struct SurfacePoint {
    position: vec3f,
    // Interpolated, so not of unit length, and on the mesh's front.
    normal: vec3f,
    // The triangle's own unit normal, on the side that is seen.
    face_normal: vec3f,
    // 1 where the front is seen, and −1 for the back.
    side: f32,
    sagitta: f32,
    scale: f32,
    tangent: vec4f,
    color: vec4f,
    uvs: vec4f,
    // The change of `uvs` to the next pixel across, and down.
    uvs_dx: vec4f,
    uvs_dy: vec4f,
    // The shorter of a pixel's two sides on the surface.
    footprint: f32,
    // Its row in its model's table.
    material: u32,
}

// A point that has no extent, such as a vertex.
fn point_at_vertex(vertex: Vertex, material: u32, side: f32) -> SurfacePoint {
    // A pixel's centre can lie outside the triangle that covers some of its samples.
    var color = select(vec4f(1.0), saturate(vertex.color), VERTEX_COLORS || FACE_COLORS || INSTANCE_COLORS);
#if VERTEX_VALUES || FACE_VALUES
    color *= mapped_color(vertex.value);
#endif
    return SurfacePoint(
        vertex.position, vertex.normal, vertex.normal * side, side, vertex.sagitta, vertex.scale, vertex.tangent, color,
        vertex.uvs, vec4f(0.0), vec4f(0.0), 0.0, material,
    );
}

// The smooth surface's unit normal, on the side that is seen.
fn seen_normal(point: SurfacePoint) -> vec3f {
    return safe_normalize(point.normal * point.side);
}

// The point at given weights of a triangle's corners, as a ray or a compute pass finds it.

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
        dot(vec3f(a.value, b.value, c.value), w),
        dot(vec3f(a.radius, b.radius, c.radius), w),
    );
}

// `weights` has the corners' weights, and their changes to the next pixel across and down, as its columns.
// `v` points to the viewer.
fn point_of_triangle(corners: array<Vertex, 3>, placement: Placement, weights: mat3x3f, v: vec3f) -> SurfacePoint {
    let first_edge = safe_normalize(corners[1].position - corners[0].position);
    let second_edge = corners[2].position - corners[0].position;
    let front = safe_normalize(cross(first_edge, second_edge)) * sign(placement.inverse_scale);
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
