// Blinn 1977.
#include "brdf/phong_family.wgsl"

fn brdf(m: Material, g: Geometry) -> Reflectance {
    return phong_reflectance(m, g.n_dot_h, g.n_dot_l);
}

fn lobes(m: Material, v: vec3f) -> Lobes {
    // The highlight's integral is 8π (n·v)/(s + 2) while it is narrow, and at most the hemisphere's 2π.
    let albedo = min(8.0 * v.z / (m.shininess + 2.0), 2.0);
    return Lobes(m.diffuse, m.specular * albedo, roughness_from_slope(sqrt(2.0 / (m.shininess + 2.0))));
}
