// Finds the samples that a small triangle covers, by exact edge functions and the top-left rule (Pineda 1988).
// Its includer defines:
//   cover(place, depth, id)    takes a sample, and returns whether the triangle must be looked at again
#include "compute_raster/visibility_buffer.wgsl"
#include "compute_raster/run.wgsl"

@group(0) @binding(auto) var<storage, read> projected: array<vec3i>;

// WebGPU's standard sample positions, from the pixel's corner.
const SAMPLE_STEPS_X = select(vec4i(128), vec4i(96, 224, 32, 160), MULTISAMPLED);
const SAMPLE_STEPS_Y = select(vec4i(128), vec4i(32, 96, 160, 224), MULTISAMPLED);
const FIRST_STEP = select(128, 32, MULTISAMPLED);
// So that a front face wins over the back face that it meets at a silhouette.
const BACK_FACE_ROUNDINGS = 4u;

// At each sample of the pixel whose corner is `way` from the edge's start. It is not negative inside.
fn edge_function(edge: vec2i, way: vec2i) -> vec4i {
    let is_top_left = edge.y < 0 || (edge.y == 0 && edge.x > 0);
    return edge.x * (way.y + SAMPLE_STEPS_Y) - edge.y * (way.x + SAMPLE_STEPS_X) - i32(!is_top_left);
}

fn corner_on_screen(which: vec2u, corner: u32) -> vec3i {
    return projected[which.x * run.vertices + pool_at(run.part[0].indices + 3u * which.y + corner)];
}

fn scan(number: u32) -> bool {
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

    let id = 2u * (run.first_number + number) + u32(is_back);
    let depths = bitcast<vec3f>(vec3i(a.z, b.z, c.z));
    let slopes = (depths.yz - depths.x) / f32(abs(signed_area));
    var pixel = vec2i(select(high.x, low.x - 1, drawn), select(high.y, low.y, drawn));
    var covered = 0u;
    var at_samples = vec4f(0.0);
    var again = false;
    loop {
        // Finding a covered pixel apart from taking its samples keeps neighbouring triangles in step.
        loop {
            if covered == 0u && any(pixel != high) {
                pixel = select(pixel + vec2i(1, 0), vec2i(low.x, pixel.y + 1), pixel.x == high.x);
                let toward_b = edge_function(a.xy - c.xy, 256 * pixel - c.xy);
                let toward_c = edge_function(b.xy - a.xy, 256 * pixel - a.xy);
                let inside = (toward_b | toward_c | edge_function(c.xy - b.xy, 256 * pixel - b.xy)) >= vec4i(0);
                at_samples = depths.x + slopes.x * vec4f(toward_b) + slopes.y * vec4f(toward_c);
                covered = select(u32(inside.x), dot(vec4u(inside), vec4u(1u, 2u, 4u, 8u)), MULTISAMPLED);
            }
            if covered != 0u || all(pixel == high) { break; }
        }
        if covered != 0u {
            let upper = MULTISAMPLED && (covered & 3u) == 0u;
            let odd = MULTISAMPLED && (select(covered, covered >> 2u, upper) & 1u) == 0u;
            let sample = 2u * u32(upper) + u32(odd);
            covered &= covered - 1u;
            let pair = select(at_samples.xy, at_samples.zw, upper);
            let depth = max(select(pair.x, pair.y, odd), 1e-30);
            let key = (bitcast<u32>(depth) & ~DISPLACED) - select(0u, BACK_FACE_ROUNDINGS, is_back);
            again |= cover(u32(pixel.y * i32(camera.size.x) + pixel.x) * SAMPLES + sample, key, id);
        }
        if covered == 0u && all(pixel == high) { break; }
    }
    return again;
}
