// A reflectance model: its `Material` and its functions. Beside those of brdf/defaults.wgsl, with the constant
//   SECOND_LOBE   it has second_lobe(m, v) -> Lobe, a further highlight under area and environment light
//   STRETCHED     it has lobe_stretch(m) -> Stretch, for a highlight that is longer one way
//   TRANSMITS     it has the functions of brdf/gltf/transmission.wgsl
//   TRANSLUCENT   it has far_side(m, v) -> Material, a matte one that stands for its diffuse transmission
//   LAYERED       it takes the textures of material/surface.wgsl
#include "bits.wgsl"
#include "brdf/types.wgsl"
#include "material/ggx_table.wgsl"
#include MATERIAL_STRUCT

#if MATERIAL_TABLE
@group(1) @binding(auto) var material_table: texture_3d<f32>;
@group(1) @binding(auto) var table_sampler: sampler;
#endif

#include MODEL
#include "brdf/defaults.wgsl"

const IDENTITY = mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);

// The nearest direction that is above the surface, in the tangent frame.
fn above_surface(direction: vec3f) -> vec3f {
    return normalize(vec3f(direction.xy, max(direction.z, LEAST_COSINE)));
}

#if HAS_BRDF
// The renderer calls this, not `brdf`. It lights whole surfaces without a branch, and so also asks about
// directions below them. Our models allow for that; a textbook formula need not.
fn checked_brdf(m: Material, g: Geometry) -> Reflectance {
    if !USERS_MODEL { return brdf(m, g); }
    let f = brdf(m, reflection_geometry(IDENTITY, above_surface(g.l), above_surface(g.v)));
    return Reflectance(min(zero_if_nan(f.diffuse), vec3f(1e20)), min(zero_if_nan(f.specular), vec3f(1e20)));
}
#endif
