// How much of each shadow-casting light reaches a point, by each light's technique.
#include "shadows/receiver.wgsl"
#if SHADOW_MAPS
#include "shadows/maps.wgsl"
#endif
#if SOFT_SHADOWS
#include "shadows/soft.wgsl"
#endif
#if SHADOW_MASK
#include "shadows/mask.wgsl"
#endif

fn unshadowed_share(seen: Receiver, index: i32, technique: u32) -> f32 {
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
    visibility.shares[${shadow.place}] = unshadowed_share(receiver, ${shadow.place}, ${shadow.technique});
#endfor
#else
    // FXC cannot assign to a struct's array by an index that varies, and would unroll the loop.
    var shares: array<f32, SHADOW_COUNT>;
    var index = 0;
    loop {
        shares[index] = unshadowed_share(receiver, index, shadows[index].technique);
        index++;
        if index >= SHADOW_COUNT { break; }
    }
    visibility.shares = shares;
#endif
    return visibility;
}
