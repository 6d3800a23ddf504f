// A MERL table (Matusik et al. 2003), over the half and difference angles of Rusinkiewicz 1998.

// Measured cells have alpha 1 and the others are all zero, so filtering skips what is unmeasured.
fn measured_reflectance(l: vec3f, v: vec3f) -> vec3f {
    let h = safe_normalize(l + v);
    let sin_h = length(h.xy);
    let azimuth = select(vec2f(1.0, 0.0), h.xy / sin_h, sin_h > 1e-7);
    let difference = vec3f(
        dot(l.xy, azimuth) * h.z - l.z * sin_h,
        l.y * azimuth.x - l.x * azimuth.y,
        dot(l, h),
    );
    let sin_d = length(difference.xy);
    // Where a compiler can tell that y is 0, its atan2 may be NaN.
    let coordinates = vec3f(
        select(0.0, atan2(difference.y + 1e-12, difference.x) / PI, sin_d > 1e-7),
        atan2(sin_d, difference.z) / (0.5 * PI),
        sqrt(atan2(sin_h, h.z) / (0.5 * PI)),
    );
    let cell = textureSampleLevel(material_table, table_sampler, coordinates, 0.0);
    return cell.rgb / max(cell.a, 1e-6);
}

// A measurement has no separate highlight, so all of it takes the light's main colour.
fn brdf(m: Material, g: Geometry) -> Reflectance {
    return Reflectance(m.tint * measured_reflectance(g.l, g.v), vec3f(0.0));
}

// The table well away from the mirror direction.
fn base_color(m: Material) -> vec3f {
    return min(PI * m.tint * measured_reflectance(vec3f(0.866, 0.0, 0.5), vec3f(0.0, 0.0, 1.0)), vec3f(1.0));
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.tint *= texels.base;
    return m;
}
