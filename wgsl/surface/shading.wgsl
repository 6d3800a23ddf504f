// A surface's radiance toward the viewer, in each shading mode.
#include "surface/coverage.wgsl"
#include "surface/fog.wgsl"

fn material_at(c: Covering, color: vec3f) -> Material {
    let texels = Texels(c.slots.base.rgb * color, c.slots.ambient.rgb * color, c.slots.specular, c.slots.roughness);
    return textured(c.material, texels);
}

#if LIT
#include "surface/lighting.wgsl"

// `tangent` has the bitangent's sign last; `side` is −1 on a back face.
fn tangent_basis(normal: vec3f, tangent: vec4f, side: f32) -> mat3x3f {
    let n = safe_normalize(normal);
    var t = any_perpendicular(n);
#if TANGENTS
    let across = tangent.xyz - n * dot(n, tangent.xyz);
    t = select(t, safe_normalize(across), dot(across, across) > 1e-10);
#endif
    return mat3x3f(t, cross(n, t) * select(1.0, -1.0, tangent.w < 0.0), n) * side;
}

fn light_at(c: Covering, position: vec3f, normal: vec3f, tangent: vec4f, color: vec3f, side: f32) -> vec3f {
    var basis = tangent_basis(normal, tangent, side);
#if NORMAL_TEXTURE
    let tilt = (2.0 * c.slots.normal.xyz - 1.0) * vec3f(c.material.normal_scale, c.material.normal_scale, 1.0);
    basis = tangent_basis(basis * tilt * side, tangent, side);
#endif
    let occlusion = 1.0 + c.material.occlusion_strength * (c.slots.occlusion.r - 1.0);
    return reflected_light(Site(position, basis, to_viewer(position), material_at(c, color), occlusion));
}

fn tangent_of(in: Varyings) -> vec4f {
#if TANGENTS
    return in.tangent;
#else
    return vec4f(0.0);
#endif
}

#if LIT_AT_VERTICES
#include "surface/mode_gouraud_vertices.wgsl"
#else
#if SHADOWED
#include "shadows/receive.wgsl"
#endif
#if MAPPED_0
#include "shadows/vertex_mapping.wgsl"
#endif
#if LIT_AT_CORNERS
#include "surface/mode_gouraud_corners.wgsl"
#else
#include "surface/mode_flat_phong.wgsl"
#endif
#endif
#endif

@vertex
fn vertex(in: VertexInput) -> Varyings {
    var out = transformed(in);
#if LIT_AT_VERTICES
    light_vertex(in, &out);
#endif
#if MAPPED_0
    map_vertex(&out);
#endif
    return out;
}

fn surface_radiance(in: Varyings, c: Covering, front_facing: bool, sample: u32) -> vec3f {
    var radiance = select(vec3f(0.0), c.material.emissive * c.slots.emissive.rgb, EMISSIVE);
#if LIT
    radiance += shaded(in, c, select(1.0, -1.0, TWO_SIDED && !front_facing), sample);
#else
    radiance += base_color(material_at(c, c.color));
#endif
#if FOG
    radiance = fogged(radiance, in.world);
#endif
    return radiance;
}
