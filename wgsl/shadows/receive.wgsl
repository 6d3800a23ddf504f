// How much of each shadow-casting light reaches a pixel.
#include SHADOW_STRUCT

@group(0) @binding(8) var<uniform> shadows: array<Shadow, SHADOW_COUNT>;

struct Receiver {
    pixel: vec2f,
    sample: u32,
    position: vec3f,
    normal: vec3f,
    // The triangle's own normal, on the viewer's side.
    face_normal: vec3f,
    // How far the smooth surface may lie above the triangle.
    bulge: f32,
    alpha: f32,
    pixel_size: f32,
}

fn receiver_at(pixel: vec2f, sample: u32, position: vec3f, normal_and_bulge: vec4f, alpha: f32) -> Receiver {
    let face = safe_normalize(cross(safe_normalize(dpdx(position)), dpdy(position)));
    let face_normal = select(face, -face, dot(face, frame.eye.xyz - position * frame.eye.w) < 0.0);
    let pixel_size = min(length(dpdx(position)), length(dpdy(position)));
    return Receiver(pixel, sample, position, safe_normalize(normal_and_bulge.xyz), face_normal, normal_and_bulge.w, alpha, pixel_size);
}

#if SHADOW_MAPS
#include "shadows/maps.wgsl"
#endif
#if SOFT_SHADOWS
#include "shadows/soft.wgsl"
#endif
#if SHADOW_MASK
#include "shadows/mask.wgsl"
#endif

fn unshadowed_share(receiver: Receiver, index: i32, technique: u32) -> f32 {
    let shadow = shadows[index];
    var share = 1.0;
#if SHADOW_MAPS
    // A volume's mask describes the nearest opaque surface only, so transparent ones use a map.
    if technique == HARD_MAP || technique == SOFT_MAP || (BLENDED && technique == VOLUME) {
        let lookup = look_up(receiver, shadow, index);
        if technique != SOFT_MAP { share = filtered_share(lookup); }
#if SOFT_SHADOWS
        if technique == SOFT_MAP { share = soft_share(lookup, receiver, shadow); }
#endif
    }
#endif
#if SHADOW_MASK
    if !BLENDED && technique == VOLUME { share = mask_share(receiver, shadow); }
    if technique == PLANAR && lies_in_plane(receiver, shadow) { share = mask_share(receiver, shadow); }
#endif
    return share;
}

// A normal map lights bumps beyond a curved surface's terminator, where its facets' shadows begin in teeth.
fn fade_at_terminator(position: vec3f, normal_and_bulge: vec4f) {
#if NORMAL_TEXTURE
    const FADE = 0.15;
    let normal = safe_normalize(normal_and_bulge.xyz);
    for (var index = 0; index < SHADOW_COUNT; index++) {
        let l = safe_normalize(shadows[index].source.xyz - position * shadows[index].source.w);
        light_shares[index] *= select(1.0, smoothstep(0.0, FADE, dot(normal, l)), normal_and_bulge.w > 0.0);
    }
#endif
}

fn find_light_shares(receiver: Receiver) {
#if FEW_SHADOWS
    // Written out, so that each technique and each place in the buffers is a constant.
    light_shares[0] = unshadowed_share(receiver, 0, TECHNIQUE_0);
#if TECHNIQUE_1
    light_shares[1] = unshadowed_share(receiver, 1, TECHNIQUE_1);
#endif
#if TECHNIQUE_2
    light_shares[2] = unshadowed_share(receiver, 2, TECHNIQUE_2);
#endif
#if TECHNIQUE_3
    light_shares[3] = unshadowed_share(receiver, 3, TECHNIQUE_3);
#endif
#else
    var index = 0;
    loop {
        light_shares[index] = unshadowed_share(receiver, index, shadows[index].technique);
        index++;
        if index >= SHADOW_COUNT { break; }
    }
#endif
}
