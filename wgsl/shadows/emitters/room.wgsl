// Ambient light, or the studio's room. Both are so even that the lobes aim every ray.
#include "lights/studio.wgsl"

const IS_SMALL = false;

fn light_chance(receiver: TracedReceiver) -> f32 {
    return 0.0;
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    return vec3f(0.0, 1.0, 0.0);
}

// Only the studio has highlights.
fn arriving(position: vec3f, l: vec3f) -> Arrival {
    return Arrival(select(vec3f(1.0), studio_radiance((emitter.light_from_world * vec4f(l, 0.0)).xyz, 0.0), HIGHLIGHTS), 0.0, FAR_AWAY);
}
