// Shades transparent surfaces and appends them to their pixels' lists.
#include "raster/projection.wgsl"
#include "raster/vertex_stage.wgsl"
#include "shading/fragment.wgsl"
#include "transparency/fragments.wgsl"
#include "transparency/opaque_depths.wgsl"
#if ANY_GLASS

@group(0) @binding(auto) var<storage, read_write> glass_fragments: array<vec4u>;
#endif

@group(0) @binding(auto) var<storage, read_write> fragments: array<vec4u>;
@group(0) @binding(auto) var<storage, read_write> counts: Counts;
@group(0) @binding(auto) var<storage, read_write> heads: array<atomic<u32>>;

// Returns the fragment that was first.
fn replace_head(pixel: u32, slot: u32) -> u32 {
    if !SERIAL_PIXELS { return atomicExchange(&heads[pixel], slot); }
    let first = atomicLoad(&heads[pixel]);
    atomicStore(&heads[pixel], slot);
    return first;
}

// Returns what does not fit, summed by optical depth, which gives the right alpha and a mean colour.
@fragment
#if MULTISAMPLED
fn fragment(
    in: Varyings, @builtin(front_facing) front: bool, @builtin(sample_mask) covered: u32,
) -> @location(0) vec4f {
#else
fn fragment(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let covered = 1u;
#endif
    let at = from_varyings(in);
    let surface = shade_fragment(at, front, 0u);
    let color = vec4f(min(surface.radiance, vec3f(BRIGHTEST)), surface.alpha);
    let samples = covered & surface.samples & unhidden_samples(at.clip);
    let key = nearness(at, covered);
    let pixel = vec2u(at.clip.xy);
    let stripe = ((pixel.x >> 6u) + 3u * (pixel.y >> 6u)) % STRIPES;
    let stripe_length = arrayLength(&fragments) / STRIPES;
    var number = 0u;
    if samples != 0u {
        number = atomicAdd(&counts.stripes[stripe].count, 1u) + 1u;
        if number < stripe_length {
            let slot = stripe * stripe_length + number;
            let next = replace_head(pixel_index(tile, pixel), slot);
            fragments[slot] = vec4u(key, pack_color(color), (next << SAMPLE_BITS) | samples);
#if ANY_GLASS
            let glass = GlassFragment(surface.transmittance, surface.shift, surface.blur, surface.dispersion,
                at.clip.z);
            glass_fragments[slot] = pack_glass(glass);
#endif
        }
    }
    if !SPILLS { return vec4f(0.0); }
    if number < stripe_length { discard; }
    let share = f32(countOneBits(samples)) / select(1.0, 4.0, MULTISAMPLED);
    let stopped = max(1.0 - luminance(surface.transmittance), 0.02);
    return vec4f(min(color.rgb / stopped, vec3f(16.0)), 1.0) * (-log(1.0 - min(color.a * stopped, 0.998)) * share);
}

// A transparent fragment's place in depth: against the opaque surfaces, and among the other fragments.

// A shader with side effects runs for hidden fragments too, so the depth test is made here.
fn unhidden_samples(clip: vec4f) -> u32 {
    if !ANY_OPAQUE { return SAMPLES_MASK; }
    let opaque = opaque_depths(vec2u(clip.xy));
    // A sheet that lies on an opaque surface shows, however the depths of both were rounded, and their
    // vertices snapped. A float depth is exact to a few steps; fixed-point depth has steps of 2⁻²⁴ or more.
    let slack = clip.z * select(3e-7, 2e-6, REVERSED_DEPTH) + fwidth(clip.z) * DEPTH_SLACK_PIXELS;
    let own = at_samples(clip.z);
    return sample_bits(select((own - slack <= opaque), (own + slack >= opaque), REVERSED_DEPTH));
}

// The key that a list is sorted by: 1/w at the pixel's centre, which keeps its precision however the host
// maps depth. A parallel projection gets the w of an eye that is one view's height behind the near plane.
fn nearness(at: Interpolants, covered: u32) -> u32 {
    // Coplanar triangles tie only if snapping has not tilted them.
    let interpolated = vec2f(view_depth(at.vertex.position), at.clip.w);
    let plane = select(plane_at_pixel(at.vertex.position, floor(at.clip.xy) + 0.5), interpolated, EXACT_INTERPOLATION);
    var near = select(1.0 / (plane.x + camera.parallel_eye), plane.y, is_perspective());
    if MULTISAMPLED {
        // Beyond a fold, the planes of the front and the back have changed places. So a pixel there takes
        // its depth where it is covered.
        let weights = vec4f((vec4u(covered) >> vec4u(0u, 1u, 2u, 3u)) & vec4u(1u));
        let where_covered = dot(at_samples(near), weights) / dot(weights, vec4f(1.0));
        near = select(near, where_covered, beyond_fold(at) && covered != SAMPLES_MASK);
    }
    return bitcast<u32>(clamp(near, 1e-30, 1e30));
}
