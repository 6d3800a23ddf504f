// The samples that a small triangle covers, by exact edge functions and the top-left rule (Pineda 1988).
#include "compute_raster/screen_vertex.wgsl"

#if PROJECTED_FIRST
@group(0) @binding(auto) var<texels> projected: array<ScreenVertex>;
#endif

// WebGPU's standard sample positions, from the pixel's corner.
const SAMPLE_STEPS_X = select(vec4i(128), vec4i(96, 224, 32, 160), MULTISAMPLED);
const SAMPLE_STEPS_Y = select(vec4i(128), vec4i(32, 96, 160, 224), MULTISAMPLED);
const FIRST_STEP = select(128, 32, MULTISAMPLED);

// At each sample of the pixel whose corner is `way` from the edge's start. It is not negative inside.
fn edge_function(edge: vec2i, way: vec2i) -> vec4i {
    let is_top_left = edge.y < 0 || (edge.y == 0 && edge.x > 0);
    return edge.x * (way.y + SAMPLE_STEPS_Y) - edge.y * (way.x + SAMPLE_STEPS_X) - i32(!is_top_left);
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
    a: vec2i,
    b: vec2i,
    c: vec2i,
    // At the first corner, and the change with the two edge functions.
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
    return Shape(PixelBox(low, high, drawn), is_back, a.xy, b.xy, c.xy, vec3f(depths.x, slopes));
}

fn samples_in(shape: Shape, pixel: vec2i) -> Covered {
    let toward_b = edge_function(shape.a - shape.c, 256 * pixel - shape.c);
    let toward_c = edge_function(shape.b - shape.a, 256 * pixel - shape.a);
    let inside = (toward_b | toward_c | edge_function(shape.c - shape.b, 256 * pixel - shape.b)) >= vec4i(0);
    return Covered(inside, shape.depths.x + shape.depths.y * vec4f(toward_b) + shape.depths.z * vec4f(toward_c));
}
