// The point to shade for a sample's id.
#include "compute_raster/visibility_buffer.wgsl"
#include "compute_raster/run.wgsl"
#include "geometry/surface_point.wgsl"

struct VisiblePoint {
    point: SurfacePoint,
    placement: Placement,
    triangle: u32,
    // Of the triangle's plane, at each of the pixel's samples.
    depths: vec4f,
}

fn normalised(areas: vec3f) -> vec3f {
    let whole = areas.x + areas.y + areas.z;
    return select(vec3f(1.0 / 3.0), areas * (1.0 / whole), abs(whole) > 1e-30);
}

#if MARK_ENDS
#include "geometry/marks.wgsl"
#include "geometry/pixel_ray.wgsl"

fn point_of_id(id: u32, pixel: vec2u, sample: vec2f) -> VisiblePoint {
    let which = split_number(number_in_run(id), run.triangles);
    let placement = placement_of(which.x);
    let mark = read_mark(run.part[0], placement, which.y);
    let ray = pixel_ray(vec2f(pixel) + sample, mark[0].position);
    let reached = ray.origin + ray.direction * enter_mark(mark, ray.origin, ray.direction).distance;
    var point = point_at_vertex(vertex_on_mark(mark, reached), placement.material, 1.0);
    point.footprint = pixel_size_at(point.position);
    return VisiblePoint(point, placement, which.y, vec4f(0.0));
}
#else
// At the pixel's centre, as the hardware has it; or at the `sample`'s place, where the centre is far off a sliver.
fn point_of_id(id: u32, pixel: vec2u, sample: vec2f) -> VisiblePoint {
    let which = split_number(number_in_run(id), run.triangles);
    let placement = placement_of(which.x);
    let corners = read_triangle(run.part[0], placement, which.y);
    let clips = transpose(camera.clip_from_world
        * mat3x4f(vec4f(corners[0].position, 1.0), vec4f(corners[1].position, 1.0), vec4f(corners[2].position, 1.0)));
    // The corners' weights are in proportion to these areas, which are linear on the screen (Olano and Greer 1997).
    let step = vec2f(2.0, -2.0) / camera.size;
    let ndc = (vec2f(pixel) + 0.5) * step + vec2f(-1.0, 1.0);
    let x = clips[0] - ndc.x * clips[3];
    let y = clips[1] - ndc.y * clips[3];
    let areas = cross(x, y);
    let changes = mat2x3f(cross(y, clips[3]) * step.x, cross(clips[3], x) * step.y);

    let central = normalised(areas);
    // Snapping can put even the sample outside a sliver.
    let covered = normalised(max(normalised(areas + changes * (sample - 0.5)), vec3f(-0.5)));
    let stray = weighted(corners, central - covered);
    let pixel_size = camera.pixel_size * clips[3].x;
    let weights = select(covered, central, dot(stray.position, stray.position) < 4.0 * pixel_size * pixel_size);
    let steps = mat3x3f(weights, normalised(areas + changes[0]) - central, normalised(areas + changes[1]) - central);
    var point = point_of_triangle(corners, placement, steps, to_viewer(corners[0].position));
    if dot(stray.normal, stray.normal) > 0.01 { point.normal = weighted(corners, covered).normal; }
    point.side = select(1.0, -1.0, (id & 1u) != 0u);

    let first = clips[2].x / clips[3].x;
    let rises = (clips[2] - first * clips[3]) * (1.0 / dot(areas, clips[3]));
    let depths = first + dot(rises, areas) + dot(rises, changes[0]) * (SAMPLE_OFFSETS_X - 0.5)
        + dot(rises, changes[1]) * (SAMPLE_OFFSETS_Y - 0.5);
    return VisiblePoint(point, placement, which.y, depths);
}
#endif
