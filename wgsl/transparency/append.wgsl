// Shades transparent surfaces and appends them to the pool.
#include "shading/fragment.wgsl"
#include "transparency/fragment_depth.wgsl"
#include "transparency/fragments.wgsl"
#if ANY_GLASS

@group(0) @binding(auto) var<storage, read_write> glass_fragments: array<vec4u>;
#endif

@group(0) @binding(auto) var<storage, read_write> fragments: array<vec4u>;
@group(0) @binding(auto) var<storage, read_write> counts: Counts;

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
            let tag = (((pixel.y << COORDINATE_BITS) | pixel.x) << SAMPLE_BITS) | samples;
            fragments[stripe * stripe_length + number] = vec4u(key, pack_color(color), tag);
#if ANY_GLASS
            let glass = GlassFragment(surface.transmittance, surface.shift, surface.blur, surface.dispersion,
                at.clip.z);
            glass_fragments[stripe * stripe_length + number] = pack_glass(glass);
#endif
        }
    }
    if !SPILLS { return vec4f(0.0); }
    if number < stripe_length { discard; }
    let share = f32(countOneBits(samples)) / select(1.0, 4.0, MULTISAMPLED);
    let stopped = max(1.0 - luminance(surface.transmittance), 0.02);
    return vec4f(min(color.rgb / stopped, vec3f(16.0)), 1.0) * (-log(1.0 - min(color.a * stopped, 0.998)) * share);
}
