// A point to shade. Nothing that takes one knows how it was found.
#include "geometry/vertex.wgsl"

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
    let color = select(vec4f(1.0), saturate(vertex.color), VERTEX_COLORS || FACE_COLORS);
    return SurfacePoint(
        vertex.position, vertex.normal, vertex.normal * side, side, vertex.sagitta, vertex.scale, vertex.tangent, color,
        vertex.uvs, vec4f(0.0), vec4f(0.0), 0.0, material,
    );
}

// The smooth surface's unit normal, on the side that is seen.
fn seen_normal(point: SurfacePoint) -> vec3f {
    return safe_normalize(point.normal * point.side);
}
