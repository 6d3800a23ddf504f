// Light that is the same from everywhere, so that the matte lobe aims every ray.

const IS_SMALL = false;

fn light_sampling_share(receiver: RayReceiver) -> f32 {
    return 0.0;
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    return vec3f(0.0, 1.0, 0.0);
}

fn arriving(position: vec3f, l: vec3f) -> Arrival {
    return Arrival(vec3f(1.0), 0.0, FAR_AWAY);
}
