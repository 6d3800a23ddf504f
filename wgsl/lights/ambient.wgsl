// Light that is the same from everywhere. The BSDF's samples find it best, so none are aimed at it.

fn ambient_evaluate(light: AmbientLight, at: LitPoint) -> MeanRadiance {
    return MeanRadiance(light.color, light.color);
}

fn ambient_radiance(light: AmbientLight, position: vec3f, l: vec3f) -> Arrival {
    return Arrival(light.color, vec3f(0.0), FAR_AWAY, 0.0);
}

fn ambient_sample(light: AmbientLight, position: vec3f, u: vec2f) -> vec3f { return vec3f(0.0, 1.0, 0.0); }
fn ambient_pdf(light: AmbientLight, position: vec3f, l: vec3f) -> f32 { return 0.0; }
fn ambient_importance(light: AmbientLight, position: vec3f, n: vec3f) -> f32 { return 0.0; }
fn ambient_ray_share(light: AmbientLight, at: LitPoint) -> f32 { return 0.0; }
