// A point, spot or directional light, as a disc that faces the receiver.

const IS_SMALL = true;

fn light_sampling_share(receiver: RayReceiver) -> f32 {
    return 1.0;
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    return toward_disc(emitter.source.xyz - position * emitter.source.w, emitter.radius, u);
}

fn arriving(position: vec3f, l: vec3f) -> Arrival {
    return Arrival(vec3f(1.0), 1.0, select(FAR_AWAY, distance(emitter.source.xyz, position), emitter.source.w > 0.0));
}
