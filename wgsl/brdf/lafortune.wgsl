// Lafortune et al. 1997. Each lobe is four rows of `m.lobes`: Cx, Cy, Cz and the exponent, in RGB.

fn lafortune_lobe(cx: vec4f, cy: vec4f, cz: vec4f, exponent: vec4f, g: Geometry) -> vec3f {
    let base = mat3x3f(cx.rgb, cy.rgb, cz.rgb) * (g.l * g.v);
    return vec3f(safe_pow(base.r, exponent.r), safe_pow(base.g, exponent.g), safe_pow(base.b, exponent.b));
}

fn brdf(m: Material, g: Geometry) -> Reflectance {
    // Written out, because a loop within the loop over lights could pass lavapipe's cap on iterations.
    var sum = vec3f(0.0);
#for n in LOBE_COUNT
    sum += lafortune_lobe(m.lobes[4 * ${n}], m.lobes[4 * ${n} + 1], m.lobes[4 * ${n} + 2], m.lobes[4 * ${n} + 3], g);
#endfor
    // Coefficients above 1 with a large exponent would overflow.
    return Reflectance(m.diffuse / PI, m.lobe_tint * min(sum, vec3f(1e20)));
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.diffuse *= texels.base;
    m.lobe_tint *= texels.specular.rgb;
    return m;
}
