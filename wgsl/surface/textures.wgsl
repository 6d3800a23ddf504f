// A material's textures. Each slot is compiled in only where it is used.

#if TEXTURED
#include UV_MAPS_STRUCT
@group(1) @binding(3) var<uniform> uv_maps: UvMaps;

// `uvs` holds both UV sets. Each row of a map weights the set in use by two numbers and the other by 0.
fn sample_slot(image: texture_2d<f32>, filtering: sampler, map: array<vec4f, 3>, uvs: vec4f) -> vec4f {
    return textureSample(image, filtering, vec2f(dot(map[0], uvs), dot(map[1], uvs)) + map[2].xy);
}
#endif

#if BASE_TEXTURE
@group(1) @binding(4) var base_texture: texture_2d<f32>;
@group(1) @binding(5) var base_sampler: sampler;
#endif
#if OPACITY_TEXTURE
@group(1) @binding(6) var opacity_texture: texture_2d<f32>;
@group(1) @binding(7) var opacity_sampler: sampler;
#endif
#if SPECULAR_TEXTURE
@group(1) @binding(8) var specular_texture: texture_2d<f32>;
@group(1) @binding(9) var specular_sampler: sampler;
#endif
#if ROUGHNESS_TEXTURE
@group(1) @binding(10) var roughness_texture: texture_2d<f32>;
@group(1) @binding(11) var roughness_sampler: sampler;
#endif
#if AMBIENT_TEXTURE
@group(1) @binding(12) var ambient_texture: texture_2d<f32>;
@group(1) @binding(13) var ambient_sampler: sampler;
#endif
#if NORMAL_TEXTURE
@group(1) @binding(14) var normal_texture: texture_2d<f32>;
@group(1) @binding(15) var normal_sampler: sampler;
#endif
#if OCCLUSION_TEXTURE
@group(1) @binding(16) var occlusion_texture: texture_2d<f32>;
@group(1) @binding(17) var occlusion_sampler: sampler;
#endif
#if EMISSIVE_TEXTURE
@group(1) @binding(18) var emissive_texture: texture_2d<f32>;
@group(1) @binding(19) var emissive_sampler: sampler;
#endif

struct Slots {
    base: vec4f,
    opacity: vec4f,
    specular: vec4f,
    roughness: vec4f,
    ambient: vec4f,
    normal: vec4f,
    occlusion: vec4f,
    emissive: vec4f,
}

fn sample_slots(uvs: vec4f) -> Slots {
    const ONE = vec4f(1.0);
    var slots = Slots(ONE, ONE, ONE, ONE, ONE, ONE, ONE, ONE);
#if BASE_TEXTURE
    slots.base = sample_slot(base_texture, base_sampler, uv_maps.base, uvs);
#endif
#if OPACITY_TEXTURE
    slots.opacity = sample_slot(opacity_texture, opacity_sampler, uv_maps.opacity, uvs);
#endif
#if SPECULAR_TEXTURE
    slots.specular = sample_slot(specular_texture, specular_sampler, uv_maps.specular, uvs);
#endif
#if ROUGHNESS_TEXTURE
    slots.roughness = sample_slot(roughness_texture, roughness_sampler, uv_maps.roughness, uvs);
#endif
#if AMBIENT_TEXTURE
    slots.ambient = sample_slot(ambient_texture, ambient_sampler, uv_maps.ambient, uvs);
#endif
#if NORMAL_TEXTURE
    slots.normal = sample_slot(normal_texture, normal_sampler, uv_maps.normal, uvs);
#endif
#if OCCLUSION_TEXTURE
    slots.occlusion = sample_slot(occlusion_texture, occlusion_sampler, uv_maps.occlusion, uvs);
#endif
#if EMISSIVE_TEXTURE
    slots.emissive = sample_slot(emissive_texture, emissive_sampler, uv_maps.emissive, uvs);
#endif
#if PREMULTIPLIED
    // Stored times alpha, so that the colour of clear texels does not bleed in.
    slots.base = vec4f(slots.base.rgb / max(slots.base.a, 1e-6), slots.base.a);
#endif
#if !AMBIENT_TEXTURE
    slots.ambient = slots.base;
#endif
    return slots;
}
