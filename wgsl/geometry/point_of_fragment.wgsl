// The point that the rasteriser found, from its interpolated vertex.
#include "camera.wgsl"
#include "geometry/surface_point.wgsl"

fn point_of_fragment(vertex: Vertex, material: u32, side: f32) -> SurfacePoint {
    var point = point_at_vertex(vertex, material, side);
    if MARK_ENDS > 0 {
        point = point_at_vertex(vertex, material, MARK_SIDE);
        point.footprint = pixel_size_at(vertex.position);
        return point;
    }
    let across = dpdx(vertex.position);
    let down = dpdy(vertex.position);
    let face = safe_normalize(cross(safe_normalize(across), down));
    point.face_normal = select(face, -face, dot(face, camera.eye.xyz - vertex.position * camera.eye.w) < 0.0);
    point.footprint = min(length(across), length(down));
    point.uvs_dx = dpdx(vertex.uvs);
    point.uvs_dy = dpdy(vertex.uvs);
    return point;
}
