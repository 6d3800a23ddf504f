// The studio's room. Only its key box is bright enough to aim at.
#include "lights/studio.wgsl"

const IS_SMALL = false;

fn light_chance(receiver: TracedReceiver) -> f32 {
    return 0.25;
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    let cosine = 1.0 + log(max(u.x, 1e-9)) / KEY_SHARPNESS;
    let in_room = basis_around(KEY_BOX) * vec3f(on_disc(vec2f(saturate(1.0 - cosine * cosine), u.y)), cosine);
    return (vec4f(in_room, 0.0) * emitter.light_from_world).xyz;
}

fn arriving(position: vec3f, l: vec3f) -> Arrival {
    let in_room = (emitter.light_from_world * vec4f(l, 0.0)).xyz;
    return Arrival(studio_radiance(in_room, 0.0), KEY_SHARPNESS / (2.0 * PI) * soft_box(in_room, KEY_BOX, KEY_SHARPNESS, 0.0), FAR_AWAY);
}
