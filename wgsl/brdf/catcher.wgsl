// The white matte surface whose shadows a `ShadowCatcher` shows.

fn brdf(m: Material, g: Geometry) -> Reflectance {
    return Reflectance(vec3f(1.0 / PI), vec3f(0.0));
}

fn lobes(m: Material, v: vec3f) -> Lobes {
    return Lobes(vec3f(1.0), vec3f(0.0), 1.0);
}

fn base_color(m: Material) -> vec3f {
    return vec3f(1.0);
}

fn textured(m: Material, texels: Texels) -> Material {
    return m;
}
