// Cosine-weighted integrals over a rectangle: exact for a matte surface (Lambert 1760), and for a
// highlight through linearly transformed cosines (Heitz et al. 2016).
#include "common.wgsl"

// The arc from `a` to `b`, of any length, times the z of its plane's normal.
fn arc_integral(a: vec3f, b: vec3f) -> f32 {
    // The cross product with the edge, not with `b`, stays precise for a small, distant light.
    let normal = cross(a, b - a);
    let sine = length(normal);
    return select(0.0, atan2(sine, dot(a, b)) * normal.z / sine, sine > 1e-18);
}

struct Outline {
    integral: f32,
    sets_at: vec3f,
    rises_at: vec3f,
}

fn add_edge(outline: ptr<function, Outline>, a: vec3f, b: vec3f) {
    let a_above = a.z > 0.0;
    let b_above = b.z > 0.0;
    let on_horizon = mix(a, b, a.z / select(1.0, a.z - b.z, a_above != b_above));
    let arc = arc_integral(select(on_horizon, a, a_above), select(on_horizon, b, b_above));
    (*outline).integral += select(0.0, arc, a_above || b_above);
    (*outline).sets_at = select((*outline).sets_at, on_horizon, a_above && !b_above);
    (*outline).rises_at = select((*outline).rises_at, on_horizon, b_above && !a_above);
}

// The share of a cosine lobe about +Z that the parallelogram `centre` ± `u` ± `v` covers.
fn form_factor_rectangle(centre: vec3f, u: vec3f, v: vec3f) -> f32 {
    let scale = inverseSqrt(dot(centre, centre) + dot(u, u) + dot(v, v));
    let a = (centre - u - v) * scale;
    let b = (centre + u - v) * scale;
    let c = (centre + u + v) * scale;
    let d = (centre - u + v) * scale;
    var outline: Outline;
    add_edge(&outline, a, b);
    add_edge(&outline, b, c);
    add_edge(&outline, c, d);
    add_edge(&outline, d, a);
    return abs(outline.integral + arc_integral(outline.sets_at, outline.rises_at)) / (2.0 * PI);
}

// A frame about `n` with `v` in its XZ plane, as the fitted table assumes. Its columns are the axes.
fn view_aligned_basis(n: vec3f, v: vec3f) -> mat3x3f {
    let along = v - n * dot(n, v);
    let x = select(any_perpendicular(n), safe_normalize(along), dot(along, along) > 1e-10);
    return mat3x3f(x, cross(n, x), n);
}

// The transform that turns a GGX lobe into a cosine lobe, from the table's four numbers.
fn cosine_from_lobe(fit: vec4f) -> mat3x3f {
    return mat3x3f(fit.x, 0.0, fit.y, 0.0, 1.0, 0.0, fit.z, 0.0, fit.w);
}
