// Volumes and planar shadows are drawn into a mask on the screen, with one bit per light.
#include "screen.wgsl"
#include "shadows/receiver.wgsl"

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
