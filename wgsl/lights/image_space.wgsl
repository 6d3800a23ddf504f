// The space of an environment's image, which has +Y up and may be turned about that.
#include "lights/equirectangular.wgsl"

// From a world that may have +Z up, to the image's space; and back.
fn into_image(d: vec3f, turn: vec2f, z_up: u32) -> vec3f {
    return unrotated(select(d, vec3f(d.x, d.z, -d.y), z_up != 0u), turn);
}

fn out_of_image(d: vec3f, turn: vec2f, z_up: u32) -> vec3f {
    let upright = unrotated(d, turn * vec2f(1.0, -1.0));
    return select(upright, vec3f(upright.x, -upright.z, upright.y), z_up != 0u);
}
