// What a reflectance model is given, and what it returns.
#include "common.wgsl"

// Worked out once per light. Whatever a model does not read costs nothing.
struct Geometry {
    n_dot_l: f32,
    n_dot_v: f32,
    n_dot_h: f32,
    v_dot_h: f32,
    r_dot_v: f32,
    // sin²θh, which stays precise inside a sharp highlight where 1 − (n·h)² does not.
    sin2_h: f32,
    // In the tangent frame, where the normal is +Z.
    l: vec3f,
    v: vec3f,
    h: vec3f,
}

// f(l, v) in two parts, because a light may have a specular colour of its own.
struct Reflectance {
    diffuse: vec3f,
    specular: vec3f,
}

// A model's stand-in under area and environment light: a matte term plus one GGX lobe.
struct Lobes {
    diffuse_albedo: vec3f,
    specular_albedo: vec3f,
    roughness: f32,
}

// A further GGX lobe, about a normal of its own in the tangent frame.
struct Lobe {
    albedo: vec3f,
    roughness: f32,
    normal: vec3f,
}

// A highlight's long direction in the tangent frame, and GGX's α along and across that.
struct Stretch {
    direction: vec2f,
    along: f32,
    across: f32,
}

// The textures at one pixel; 1 where there is none. `base` and `ambient` include the vertex colour.
// So does `specular` under a colour map, if the material's base colour is black.
struct Texels {
    base: vec3f,
    ambient: vec3f,
    specular: vec4f,
    roughness: vec4f,
}

// Models divide by the cosines, and interpolated normals can face away from the viewer.
const LEAST_COSINE = 1e-4;

// `basis` has the tangent, bitangent and normal as its columns.
fn reflection_geometry(basis: mat3x3f, l: vec3f, v: vec3f) -> Geometry {
    let n = basis[2];
    let h = safe_normalize(l + v);
    let off_normal = cross(n, h);
    return Geometry(
        max(dot(n, l), LEAST_COSINE),
        max(dot(n, v), LEAST_COSINE),
        max(dot(n, h), LEAST_COSINE),
        clamp(dot(v, h), LEAST_COSINE, 1.0),
        2.0 * dot(n, l) * dot(n, v) - dot(l, v),
        dot(off_normal, off_normal),
        l * basis,
        v * basis,
        h * basis,
    );
}
