// The qualitative model of Oren and Nayar 1994, for rough matte surfaces such as clay.
fn brdf(m: Material, g: Geometry) -> Reflectance {
    let variance = m.sigma * m.sigma;
    let a = 1.0 - 0.5 * variance / (variance + 0.33);
    let b = 0.45 * variance / (variance + 0.09);
    let toward_light = max(dot(g.l.xy, g.v.xy), 0.0) / max(g.n_dot_l, g.n_dot_v);
    return Reflectance(m.diffuse / PI * (a + b * toward_light), vec3f(0.0));
}
