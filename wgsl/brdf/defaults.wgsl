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
#include "brdf/fitted_lobes.wgsl"
#endif
