// An environment image. rendering/lighting/environment_samples.py lists directions toward its bright parts.
#include "lights/equirectangular.wgsl"

@group(0) @binding(auto) var atlas: texture_2d<f32>;
@group(0) @binding(auto) var atlas_sampler: sampler;
@group(0) @binding(auto) var<storage, read> importance_samples: array<vec2f>;

const IS_SMALL = false;

fn light_sampling_share(receiver: RayReceiver) -> f32 {
    let bright = emitter.excess / max(4.0 * PI * emitter.mean, 1e-30);
    return min(bright, 0.75) * mix(1.0, 0.25 + 0.5 * receiver.roughness, receiver.gloss);
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    let count = arrayLength(&importance_samples);
    let in_image = direction_from_equirect(importance_samples[min(u32(u.x * f32(count)), count - 1u)]);
    return (vec4f(in_image, 0.0) * emitter.light_from_world).xyz;
}

fn arriving(position: vec3f, l: vec3f) -> Arrival {
    let uv = equirect_from_direction((emitter.light_from_world * vec4f(l, 0.0)).xyz);
    let radiance = textureSampleLevel(atlas, atlas_sampler, place_in_atlas(0u, uv), 0.0).rgb;
    return Arrival(radiance, importance_pdf(radiance, emitter.mean, emitter.excess), FAR_AWAY);
}
