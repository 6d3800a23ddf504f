// Surfaces with one opacity all over.

fn let_through(instance: u32, opacity: f32, triangle: u32, weights: vec3f) -> vec3f {
    return vec3f(1.0 - opacity);
}
