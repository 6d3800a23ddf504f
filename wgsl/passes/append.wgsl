// Shades transparent surfaces and appends them to the pool.
#include "surface/shading.wgsl"
#include "transparency/fragments.wgsl"

@group(2) @binding(1) var<storage, read_write> fragments: array<vec4u>;
@group(2) @binding(2) var<storage, read_write> counts: Counts;
#if OCCLUDERS
#if MULTISAMPLED
@group(2) @binding(3) var opaque_depth: DepthMultisampled;
#else
@group(2) @binding(3) var opaque_depth: DepthTexture;
#endif

// A shader with side effects runs for hidden fragments too, so the depth test is made here.
fn unhidden_samples(clip: vec4f) -> u32 {
    let pixel = vec2u(clip.xy);
#if MULTISAMPLED
    let opaque = vec4f(
        textureLoad(opaque_depth, pixel, 0).r,
        textureLoad(opaque_depth, pixel, 1).r,
        textureLoad(opaque_depth, pixel, 2).r,
        textureLoad(opaque_depth, pixel, 3).r,
    );
#else
    let opaque = vec4f(textureLoad(opaque_depth, pixel, 0).r);
#endif
    // A sheet that lies on an opaque surface shows, whichever way their depths were rounded.
    let own = at_samples(clip.z);
    let slack = clip.z * DEPTH_SLACK;
    return sample_bits(select((own - slack <= opaque), (own + slack >= opaque), REVERSED_DEPTH));
}
#endif

// 1/w keeps its precision however the host maps depth. A parallel projection has only z.
fn nearness(clip: vec4f) -> u32 {
    let parallel = 1.0 + select(1.0 - clip.z, clip.z, REVERSED_DEPTH);
    return bitcast<u32>(clamp(select(parallel, clip.w, frame.eye.w > 0.0), 1e-30, 1e30));
}

@fragment
fn fragment(
    in: Varyings,
    @builtin(front_facing) front_facing: bool,
#if MULTISAMPLED
    @builtin(sample_mask) covered: u32,
#endif
#if SPILLS
) -> @location(0) vec4f {
#else
) {
#endif
#if !MULTISAMPLED
    let covered = 1u;
#endif
    let c = covering(in);
    let color = vec4f(min(surface_radiance(in, c, front_facing, 0u), vec3f(BRIGHTEST)), c.alpha);
    var samples = covered & kept_samples(in, c);
#if OCCLUDERS
    samples &= unhidden_samples(in.clip);
#endif
    let pixel = vec2u(in.clip.xy);
    let stripe = ((pixel.x >> 6u) % 2u + 2u * (pixel.y >> 6u)) % STRIPES;
    let stripe_length = arrayLength(&fragments) / STRIPES;
    var number = 0u;
    if samples != 0u {
        number = atomicAdd(&counts.stripes[stripe].count, 1u) + 1u;
        if number < stripe_length {
            let tag = (pixel.y << COORDINATE_BITS | pixel.x) << SAMPLE_BITS | samples;
            fragments[stripe * stripe_length + number] = vec4u(nearness(in.clip), pack_color(color), tag);
        }
    }
#if SPILLS
    if number < stripe_length { discard; }
    // What does not fit is summed by optical depth, which gives the right alpha and a mean colour.
    let share = f32(countOneBits(samples)) / select(1.0, 4.0, MULTISAMPLED);
    return vec4f(min(color.rgb, vec3f(16.0)), 1.0) * (-log(1.0 - min(color.a, 0.998)) * share);
#endif
}
