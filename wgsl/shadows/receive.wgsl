// How much of each shadow-casting light reaches a point, by each light's technique.
#include "shadows/receiver.wgsl"
#if SHADOW_MAPS
#include "shadows/maps/lookup.wgsl"
#endif
#if SOFT_SHADOWS
#include "shadows/maps/soft.wgsl"
#endif

fn shadow_share(seen: Receiver, index: i32, technique: u32) -> f32 {
    let shadow = shadows[index];
    var receiver = seen;
    if TRANSLUCENT && dot(seen.normal, to_light(shadow.source, seen.position)) < 0.0 {
        receiver.normal = -seen.normal;
        receiver.face_normal = -seen.face_normal;
    }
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
    return share * terminator_fade(receiver, shadow);
}

fn visibility_at(receiver: Receiver) -> Visibility {
    var visibility: Visibility;
#if FEW_SHADOWS
    // Written out, so that each technique and each place in the buffers is a constant.
#for shadow in FEW_SHADOWS
    visibility.shares[${shadow.number}] = shadow_share(receiver, ${shadow.number}, ${shadow.technique});
#endfor
#else
    // FXC cannot assign to a struct's array by an index that varies, and would unroll the loop.
    var shares: array<f32, SHADOW_COUNT>;
    var index = 0;
    loop {
        shares[index] = shadow_share(receiver, index, shadows[index].technique);
        index++;
        if index >= SHADOW_COUNT || shadows[min(index, SHADOW_COUNT - 1)].technique == 0u { break; }
    }
    visibility.shares = shares;
#endif
    return visibility;
}

#if SHADOW_MASK
// Volumes and planar shadows are drawn into a mask on the screen, with one bit per light.
#include "screen.wgsl"

@group(0) @binding(auto) var shadow_mask: ScreenTexture;

fn mask_share(receiver: Receiver, shadow: Shadow) -> f32 {
    let bits = pack4x8unorm(textureLoad(shadow_mask, vec2u(receiver.pixel), i32(receiver.sample)));
    return f32((bits & shadow.mask_bit) == 0u);
}

// The plane may be given a little above its floor, as tools that need that against z-fighting teach.
fn lies_in_plane(receiver: Receiver, shadow: Shadow) -> bool {
    let height = dot(shadow.plane, vec4f(receiver.position, 1.0));
    let parallel = dot(receiver.face_normal, shadow.plane.xyz) > 0.999;
    return parallel && height <= ABOVE_PLANE * shadow.scene_size && height >= -BELOW_PLANE * shadow.scene_size;
}
#endif
