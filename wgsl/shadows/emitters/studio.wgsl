// The studio's room. Only its key box is bright enough to aim at.

const IS_SMALL = false;

fn light_sampling_share(receiver: RayReceiver) -> f32 {
    return 0.25;
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    return (vec4f(toward_key_box(u), 0.0) * emitter.light_from_world).xyz;
}

fn arriving(position: vec3f, l: vec3f) -> Arrival {
    let in_room = (emitter.light_from_world * vec4f(l, 0.0)).xyz;
    return Arrival(studio_radiance(in_room, 0.0), key_box_pdf(in_room), FAR_AWAY);
}
