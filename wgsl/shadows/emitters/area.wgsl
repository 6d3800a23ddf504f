// A one-sided rectangle, sampled evenly over its area.

const IS_SMALL = false;

// Lobes aim well at a light that fills much of the view, and a highlight does at any that it is narrower than.
fn light_sampling_share(receiver: RayReceiver) -> f32 {
    let way = emitter.source.xyz - receiver.position;
    let area = 4.0 * length(cross(emitter.half_width, emitter.half_height));
    return (1.0 - 0.5 * smoothstep(1.0, 6.0, area / dot(way, way))) * (1.0 - 0.5 * receiver.gloss);
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    return toward_rectangle(emitter.source.xyz - position, mat2x3f(emitter.half_width, emitter.half_height), u);
}

fn arriving(position: vec3f, l: vec3f) -> Arrival {
    let crossing = cross_rectangle(emitter.source.xyz - position, mat2x3f(emitter.half_width, emitter.half_height), l);
    return Arrival(vec3f(f32(crossing.pdf > 0.0)), crossing.pdf, crossing.distance);
}
