// The samples that a small triangle covers, by exact edge functions and the top-left rule (Pineda 1988).
#include "compute_raster/screen_vertex.wgsl"

#if PROJECTED_FIRST
@group(0) @binding(auto) var<texels> projected: array<ScreenVertex>;
#endif

// The least of the samples' steps from a pixel's corner.
const FIRST_STEP = select(128, 32, MULTISAMPLED);

// Its function is not negative inside the triangle. Far from the origin it wraps around, and back again.
struct Edge {
    way: vec2i,
    // The function at the corner of the picture, less the least value that is inside.
    at_origin: i32,
    // What each of a pixel's samples needs at the pixel's corner to be inside.
    least: vec4i,
}

fn edge_between(start: vec2i, end: vec2i) -> Edge {
    let way = end - start;
    let is_top_left = way.y < 0 || (way.y == 0 && way.x > 0);
    let at_origin = way.y * start.x - way.x * start.y - i32(!is_top_left);
    return Edge(way, at_origin, way.y * SAMPLE_STEPS_X - way.x * SAMPLE_STEPS_Y);
}

fn edge_function(edge: Edge, steps: vec2i) -> i32 {
    return edge.at_origin + edge.way.x * steps.y - edge.way.y * steps.x;
}

fn is_inside(edge: Edge, pixel: vec2i) -> vec4<bool> {
    return vec4i(edge_function(edge, 256 * pixel)) >= edge.least;
}

fn corner_on_screen(which: vec2u, corner: u32) -> vec3i {
    let index = pool_at(run.part[0].indices + 3u * which.y + corner);
#if PROJECTED_FIRST
    let vertex = projected_at(which.x * run.vertices + index);
#else
    let vertex = on_screen(placement_of(which.x), index);
#endif
    return vec3i(vertex.steps, bitcast<i32>(vertex.depth));
}

struct Shape {
    box: PixelBox,
    is_back: bool,
    // Across from each corner.
    a: Edge,
    b: Edge,
    c: Edge,
    // At the first corner, and the change with the functions of the other two edges.
    depths: vec3f,
}

fn shape_of(number: u32) -> Shape {
    let which = split_number(number, run.triangles);
    let a = corner_on_screen(which, 0u);
    let second = corner_on_screen(which, 1u);
    let third = corner_on_screen(which, 2u);
    let signed_area = (second.x - a.x) * (third.y - a.y) - (second.y - a.y) * (third.x - a.x);
    let b = select(second, third, signed_area < 0);
    let c = select(third, second, signed_area < 0);
    let is_back = (signed_area > 0) != (run.flipped != 0u);
    let low = max((min(min(a.xy, b.xy), c.xy) + (FIRST_STEP - 1)) >> vec2u(8u), vec2i(0));
    let high = min((max(max(a.xy, b.xy), c.xy) - FIRST_STEP) >> vec2u(8u), vec2i(camera.size) - 1);
    let drawn = signed_area != 0 && run.culled != 1u + u32(is_back) && all(low <= high);
    let depths = bitcast<vec3f>(vec3i(a.z, b.z, c.z));
    let slopes = (depths.yz - depths.x) / f32(abs(signed_area));
    return Shape(PixelBox(low, high, drawn), is_back, edge_between(b.xy, c.xy), edge_between(c.xy, a.xy),
        edge_between(a.xy, b.xy), vec3f(depths.x, slopes));
}

fn samples_in(shape: Shape, pixel: vec2i) -> vec4<bool> {
    return is_inside(shape.a, pixel) & is_inside(shape.b, pixel) & is_inside(shape.c, pixel);
}

fn depth_at(shape: Shape, pixel: vec2i, within: vec2i) -> f32 {
    let steps = 256 * pixel + within;
    return shape.depths.x + shape.depths.y * f32(edge_function(shape.b, steps))
        + shape.depths.z * f32(edge_function(shape.c, steps));
}
