// The optional functions of a model, for one that leaves them out.

#if !HAS_BASE_COLOR
fn base_color(m: Material) -> vec3f {
    return m.diffuse;
}
#endif

#if !HAS_AMBIENT_REFLECTANCE
fn ambient_reflectance(m: Material) -> vec3f {
    return base_color(m);
}
#endif

#if !HAS_TEXTURED
fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.diffuse *= texels.base;
    return m;
}
#endif

#if NEEDS_FITTED_LOBES
// Lobes for any BRDF, found by probing it around the mirror direction.

// `v` is in the tangent frame. Half vectors are spaced evenly in ln tan θh, which resolves a lobe of
// any width. The least value found is the matte term, and the rest is integrated for the specular
// albedo. Over a GGX lobe the mean of ln tan θh is ln α, which gives the roughness.
fn lobes(m: Material, v: vec3f) -> Lobes {
    const RINGS = 12;
    const SPOKES = 4;
    const FIRST_LOG_SLOPE = -6.0;
    const LOG_SLOPE_STEP = 0.6;
    const GREY = vec3f(1.0 / 3.0);

    let head_on = checked_brdf(m, reflection_geometry(IDENTITY, vec3f(0.0, 0.0, 1.0), v));
    var least = head_on.diffuse + head_on.specular;
    var sum = vec4f(0.0);  // of (f, 1) × weight
    var log_slope_sum = vec2f(0.0);  // of (grey f, 1) × weight × ln tan θh
    for (var probe = 0; probe < RINGS * SPOKES; probe++) {
        let ring = probe / SPOKES;
        let log_slope = FIRST_LOG_SLOPE + LOG_SLOPE_STEP * f32(ring);
        let azimuth = (f32(probe) + 0.5 * f32(ring)) * (2.0 * PI / f32(SPOKES));
        let h = normalize(vec3f(exp(log_slope) * vec2f(cos(azimuth), sin(azimuth)), 1.0));
        let l = reflect(-v, h);
        if l.z > 0.0 {
            let parts = checked_brdf(m, reflection_geometry(IDENTITY, l, v));
            let f = parts.diffuse + parts.specular;
            let solid_angle = 4.0 * dot(v, h) * dot(h.xy, h.xy) * h.z * LOG_SLOPE_STEP * (2.0 * PI / f32(SPOKES));
            let weight = l.z * solid_angle;
            // A probe's say fades out toward the horizon, or its leaving would draw a contour.
            least = min(least, mix(least, f, saturate(4.0 * l.z)));
            sum += vec4f(f, 1.0) * weight;
            log_slope_sum += vec2f(dot(f, GREY), 1.0) * (weight * log_slope);
        }
    }
    let specular = max(sum.rgb - least * sum.a, vec3f(0.0));
    let log_alpha = (log_slope_sum.x - dot(least, GREY) * log_slope_sum.y) / max(dot(specular, GREY), 1e-6);
    return Lobes(PI * least, specular, exp(0.5 * clamp(log_alpha, FIRST_LOG_SLOPE, 0.0)));
}
#endif
