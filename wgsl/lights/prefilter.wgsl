// Fills one level of an environment's atlas: the image blurred by a GGX lobe with n = v, or by a cosine.
#include "bits.wgsl"
#include "brdf/microfacet.wgsl"
#include "lights/equirectangular.wgsl"

@group(0) @binding(auto) var source: texture_2d<f32>;
@group(0) @binding(auto) var source_sampler: sampler;
@group(0) @binding(auto) var atlas: texture_storage_2d<rgba16float, write>;
@group(0) @binding(auto) var<uniform> levels: vec4u;

fn lobe_alpha(level: u32) -> f32 {
    let roughness = f32(level) / f32(ROUGHEST_LEVEL);
    return roughness * roughness;
}

fn masked_cosine(alpha: f32, n_dot_l: f32) -> f32 {
    let cosine = max(n_dot_l, 0.0);
    return cosine * visibility_smith_ggx(alpha, max(cosine, LEAST_COSINE), 1.0);
}

// Narrow lobes: filtered importance sampling (Křivánek and Colbert 2008).
fn sampled_blur(n: vec3f, level: u32) -> vec3f {
    let count = select(16u << (2u * level), 1u, level == 0u);
    let alpha = lobe_alpha(level);
    let tangent = any_perpendicular(n);
    let basis = mat3x3f(tangent, cross(n, tangent), n);
    let texel_angle = 2.0 * PI / f32(SHARPEST_WIDTH);
    var sum = vec4f(0.0);
    for (var i = 0u; i < count; i++) {
        let share = (f32(i) + 0.5) / f32(count);
        let azimuth = 2.0 * PI * fract(f32(i) * 0.618034);
        let h = normalize(vec3f(alpha * sqrt(share / (1.0 - share)) * vec2f(cos(azimuth), sin(azimuth)), 1.0));
        let l = reflect(vec3f(0.0, 0.0, -1.0), h);
        let solid_angle = 4.0 / (f32(count) * distribution_ggx(alpha, h.z, dot(h.xy, h.xy)));
        let mip = select(log2(sqrt(solid_angle) / texel_angle) + 0.5, 0.0, level == 0u);
        let radiance = textureSampleLevel(source, source_sampler, equirect_from_direction(basis * l), mip);
        sum += vec4f(radiance.rgb, 1.0) * masked_cosine(alpha, l.z);
    }
    return sum.rgb / sum.a;
}

// Wide lobes: a sum over every texel of a small mipmap, which leaves no noise around a sun.
fn summed_blur(n: vec3f, level: u32) -> vec3f {
    let size = level_size(LAST_HALVED_LEVEL);
    let alpha = min(lobe_alpha(level), 1.0);
    var sum = vec4f(0.0);
    for (var i = 0u; i < size.x * size.y; i++) {
        let texel = vec2u(i % size.x, i / size.x);
        let l = direction_from_equirect((vec2f(texel) + 0.5) / vec2f(size));
        let cosine = max(dot(n, l), 0.0);
        let lobe = distribution_ggx(alpha, sqrt(0.5 + 0.5 * cosine), 0.5 - 0.5 * cosine) * masked_cosine(alpha, cosine);
        let weight = select(lobe, cosine, level == IRRADIANCE_LEVEL) * length(l.xz);
        sum += vec4f(textureLoad(source, texel, i32(LAST_HALVED_LEVEL)).rgb, 1.0) * weight;
    }
    return sum.rgb / sum.a;
}

// A lamp is as many times brighter than the patch of sky around it as it is smaller than that. The texels that
// filtering mixes with it count as the lamp too.
fn smallness(uv: vec2f) -> f32 {
    const PATCH_MIP = 6.0;
    const PATCH_SOLID_ANGLE = 0.27;
    let size = vec2f(level_size(0u));
    var peak = 0.0;
    var tap = 0;
    loop {
        let near = clamp(uv * size + vec2f(vec2i(tap % 3, tap / 3) - 1), vec2f(0.0), size - 1.0);
        peak = max(peak, luminance(textureLoad(source, vec2i(near), 0).rgb));
        tap++;
        if tap == 9 || levels.x > 0u { break; }
    }
    let around = luminance(textureSampleLevel(source, source_sampler, uv, PATCH_MIP).rgb);
    return clamp((peak / max(around, 1e-9) - 1.0) / PATCH_SOLID_ANGLE, 0.0, BRIGHTEST);
}

@compute @workgroup_size(8, 8)
fn prefilter(@builtin(global_invocation_id) id: vec3u) {
    let level = levels.x;
    let size = level_size(level);
    if any(id.xy >= size + 2u) { return; }
    let uv = (vec2f(id.xy) - 0.5) / vec2f(size);
    let n = direction_from_equirect(uv);
    var radiance: vec3f;
    if WIDE { radiance = summed_blur(n, level); } else { radiance = sampled_blur(n, level); }
    let texel = vec4f(radiance, select(0.0, smallness(uv), !WIDE && level == 0u));
    textureStore(atlas, id.xy + vec2u(0u, level_top(level)), rounded_to_half(texel));
}
