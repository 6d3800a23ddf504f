// Surfaces with one opacity all over.

fn occluder_at(instance: u32, opacity: f32, triangle: u32, weights: vec3f, direction: vec3f) -> Occluder {
    return Occluder(opacity, vec3f(0.0), false);
}
