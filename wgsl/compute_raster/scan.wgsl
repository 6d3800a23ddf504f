// Goes through the samples that a small shape covers. Each file in shapes/ defines `shape_of`,
// `samples_in` and `depth_at`.
// Its includer defines:
//   cover(place, depth, id)    takes a sample, and returns whether the shape must be looked at again
#include "compute_raster/visibility_buffer.wgsl"
#include "compute_raster/run.wgsl"
#if MARK_ENDS
#include "compute_raster/shapes/sphere.wgsl"
#else
#include "compute_raster/shapes/triangle.wgsl"
#endif

// So that a front face wins over the back face that it meets at a silhouette.
const BACK_FACE_ROUNDINGS = 4u;

struct PixelBox {
    low: vec2i,
    high: vec2i,
    drawn: bool,
}

// Lavapipe would put a vector in memory to index it.
fn sample_steps(sample: u32) -> vec2i {
    let bytes = vec2u(packed_bytes(SAMPLE_STEPS_X), packed_bytes(SAMPLE_STEPS_Y));
    return vec2i((bytes >> vec2u(8u * sample)) & vec2u(0xffu));
}

fn packed_bytes(bytes: vec4i) -> u32 {
    return dot(vec4u(bytes), vec4u(1u, 1u << 8u, 1u << 16u, 1u << 24u));
}

fn scan(number: u32) -> bool {
    let shape = shape_of(number);
    let low = shape.box.low;
    let high = shape.box.high;
    let id = 2u * (run.first_number + number) + u32(shape.is_back);
    var pixel = vec2i(select(high.x, low.x - 1, shape.box.drawn), select(high.y, low.y, shape.box.drawn));
    var covered = 0u;
    var again = false;
    loop {
        // Finding a covered pixel apart from taking its samples keeps neighbouring triangles in step.
        loop {
            if covered == 0u && any(pixel != high) {
                pixel = select(pixel + vec2i(1, 0), vec2i(low.x, pixel.y + 1), pixel.x == high.x);
                covered = as_bits(samples_in(shape, pixel));
            }
            if covered != 0u || all(pixel == high) { break; }
        }
        if covered != 0u {
            let upper = MULTISAMPLED && (covered & 3u) == 0u;
            let odd = MULTISAMPLED && (select(covered, covered >> 2u, upper) & 1u) == 0u;
            let sample = 2u * u32(upper) + u32(odd);
            covered &= covered - 1u;
            let depth = max(depth_at(shape, pixel, sample_steps(sample)), 1e-30);
            let key = (bitcast<u32>(depth) & ~DISPLACED) - select(0u, BACK_FACE_ROUNDINGS, shape.is_back);
            again |= cover(u32(pixel.y * i32(camera.size.x) + pixel.x) * SAMPLES + sample, key, id);
        }
        if covered == 0u && all(pixel == high) { break; }
    }
    return again;
}
