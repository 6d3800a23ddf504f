// Lafortune et al. 1997. Each lobe is four rows of `m.lobes`: Cx, Cy, Cz and the exponent, in RGB.

fn brdf(m: Material, g: Geometry) -> Reflectance {
    let products = g.l * g.v;
    var sum = vec3f(0.0);
    for (var row = 0; row < 4 * LOBE_COUNT; row += 4) {
        let base = mat3x3f(m.lobes[row].rgb, m.lobes[row + 1].rgb, m.lobes[row + 2].rgb) * products;
        let exponent = m.lobes[row + 3];
        sum += vec3f(safe_pow(base.r, exponent.r), safe_pow(base.g, exponent.g), safe_pow(base.b, exponent.b));
    }
    // Coefficients above 1 with a large exponent would overflow.
    return Reflectance(m.diffuse / PI, min(sum, vec3f(1e20)));
}
