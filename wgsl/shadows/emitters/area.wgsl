// A one-sided rectangle, sampled evenly over its area.

const IS_SMALL = false;

// Lobes aim well at a light that fills much of the view, and a highlight does at any that it is narrower than.
fn light_chance(receiver: TracedReceiver) -> f32 {
    let way = emitter.source.xyz - receiver.position;
    let area = 4.0 * length(cross(emitter.half_width, emitter.half_height));
    return (1.0 - 0.5 * smoothstep(1.0, 6.0, area / dot(way, way))) * (1.0 - 0.5 * receiver.gloss);
}

fn toward_light(position: vec3f, u: vec2f) -> vec3f {
    return safe_normalize(emitter.source.xyz - position + mat2x3f(emitter.half_width, emitter.half_height) * (2.0 * u - 1.0));
}

fn arriving(position: vec3f, l: vec3f) -> Arrival {
    let way = emitter.source.xyz - position;
    let sides = vec2f(length(emitter.half_width), length(emitter.half_height));
    let axes = mat2x3f(emitter.half_width / sides.x, emitter.half_height / sides.y);
    let cosine = dot(l, cross(axes[0], axes[1]));
    let distance = dot(way, cross(axes[0], axes[1])) / max(cosine, 1e-9);
    let hits = cosine > 1e-9 && distance > 0.0 && all(abs((l * distance - way) * axes) <= sides + 1e-6 * distance);
    return Arrival(vec3f(f32(hits)), select(0.0, (distance / sides.x) * (distance / sides.y) / (4.0 * cosine), hits), distance);
}
