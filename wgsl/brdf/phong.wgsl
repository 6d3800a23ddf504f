// Phong 1975.
#include "brdf/phong_family.wgsl"

fn brdf(m: Material, g: Geometry) -> Reflectance {
    return phong_reflectance(m, g.r_dot_v, g.n_dot_l);
}

fn lobes(m: Material, v: vec3f) -> Lobes {
    // The highlight's integral is 2π/(s + 1), and it is as wide as Blinn's with four times the exponent.
    let slope = sqrt(2.0 / (4.0 * m.shininess + 2.0));
    return Lobes(m.diffuse, m.specular * (2.0 / (m.shininess + 1.0)), roughness_from_slope(slope));
}
