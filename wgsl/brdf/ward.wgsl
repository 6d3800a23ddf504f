// Ward 1992.
#include "brdf/microfacet.wgsl"

fn brdf(m: Material, g: Geometry) -> Reflectance {
    let slopes = max(m.roughness, vec2f(LEAST_SLOPE));
    let tilt = g.h.xy / (slopes * g.n_dot_h);
    let lobe = exp(-dot(tilt, tilt)) / (4.0 * PI * slopes.x * slopes.y * sqrt(g.n_dot_l * g.n_dot_v));
    return Reflectance(m.diffuse / PI, m.specular * lobe);
}

fn lobes(m: Material, v: vec3f) -> Lobes {
    // A narrow lobe's albedo is n·v. Wider ones lose light below the horizon, and gain some at grazing.
    let area = m.roughness.x * m.roughness.y;
    let albedo = sqrt(v.z * v.z + 0.6 * area * (1.0 - v.z)) / (1.0 + 3.4 * area);
    return Lobes(m.diffuse, m.specular * albedo, roughness_from_slope(sqrt(area)));
}

fn lobe_stretch(m: Material) -> Stretch {
    let direction = select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), m.roughness.x > m.roughness.y);
    let along = roughness_from_slope(max(m.roughness.x, m.roughness.y));
    let across = roughness_from_slope(min(m.roughness.x, m.roughness.y));
    return Stretch(direction, along * along, across * across);
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.diffuse *= texels.base;
    m.specular *= texels.specular.rgb;
    return m;
}
