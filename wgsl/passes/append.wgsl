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

// 1/w keeps its precision however the host maps depth. A parallel projection's z spans the whole scene, so
// it gets the w of an eye that is one view's height behind the near plane.
fn nearness(in: Varyings, covered: u32) -> u32 {
    var near = select(1.0 / (view_depth(in.world) + frame.parallel_eye), in.clip.w, PERSPECTIVE);
#if STEADIED_NORMAL
    // Beyond a curved surface's silhouette, its front and back have changed places. So a pixel there
    // takes its depth where it is covered, and not at its centre.
    let grazing = abs(dot(in.covered_normal, to_viewer(in.world))) < 0.4;
    let curved = distance(in.covered_normal, in.normal.xyz) > 1e-4;
    let weights = vec4f((vec4u(covered) >> vec4u(0u, 1u, 2u, 3u)) & vec4u(1u));
    near = select(near, dot(at_samples(near), weights) / dot(weights, vec4f(1.0)), grazing && curved);
#endif
    return bitcast<u32>(clamp(near, 1e-30, 1e30));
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
    let key = nearness(in, covered);
    let pixel = vec2u(in.clip.xy);
    let stripe = ((pixel.x >> 6u) + 3u * (pixel.y >> 6u)) % STRIPES;
    let stripe_length = arrayLength(&fragments) / STRIPES;
    var number = 0u;
    if samples != 0u {
        number = atomicAdd(&counts.stripes[stripe].count, 1u) + 1u;
        if number < stripe_length {
            let tag = (pixel.y << COORDINATE_BITS | pixel.x) << SAMPLE_BITS | samples;
            fragments[stripe * stripe_length + number] = vec4u(key, pack_color(color), tag);
        }
    }
#if SPILLS
    if number < stripe_length { discard; }
    // What does not fit is summed by optical depth, which gives the right alpha and a mean colour.
    let share = f32(countOneBits(samples)) / select(1.0, 4.0, MULTISAMPLED);
    return vec4f(min(color.rgb, vec3f(16.0)), 1.0) * (-log(1.0 - min(color.a, 0.998)) * share);
#endif
}
