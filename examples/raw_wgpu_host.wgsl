// The host's own geometry: a striped wall in the plane x = 0.
@group(0) @binding(0) var<uniform> clip_from_world: mat4x4f;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) height: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
    return Varyings(clip_from_world * vec4f(0.0, corner, 1.0), corner.x);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    return vec4f(select(vec3f(0.8), vec3f(0.3), fract(2.0 * in.height) < 0.5), 1.0);
}
