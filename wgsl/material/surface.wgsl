// From a point and its material to the surface that is lit there.
#include "material/model.wgsl"
#include "material/textures.wgsl"

// Enough to tell whether the surface is there at all. Gouraud shading lights three points with one of these.
struct MaterialSample {
    material: Material,
    textures: TextureSamples,
    alpha: f32,
}

struct Surface {
    position: vec3f,
    // The tangent, bitangent and normal, on the side that is seen.
    basis: mat3x3f,
    // With its textures and the point's colour applied.
    material: Material,
    occlusion: f32,
}

fn sample_material(material: Material, point: SurfacePoint) -> MaterialSample {
    let textures = sample_textures(point);
    return MaterialSample(material, textures, material.opacity * point.color.a * textures.base.a * textures.opacity.r);
}

fn emission(sampled: MaterialSample) -> vec3f {
    return select(vec3f(0.0), sampled.material.emissive * sampled.textures.emissive.rgb, EMISSIVE);
}

fn tangent_basis(normal: vec3f, tangent: vec4f, side: f32) -> mat3x3f {
    let n = safe_normalize(normal);
    let across = tangent.xyz - n * dot(n, tangent.xyz);
    let t = select(any_perpendicular(n), safe_normalize(across), TANGENTS && dot(across, across) > 1e-10);
    return mat3x3f(t, cross(n, t) * select(1.0, -1.0, tangent.w < 0.0), n) * side;
}

fn surface_at(point: SurfacePoint, sampled: MaterialSample) -> Surface {
    let m = sampled.material;
    let textures = sampled.textures;
    var basis = tangent_basis(point.normal, point.tangent, point.side);
    var occlusion = 1.0;
#if HAS_BRDF
    if NORMAL_TEXTURE {
        let tilt = (2.0 * textures.normal.xyz - 1.0) * vec3f(m.normal_scale, m.normal_scale, 1.0);
        basis = tangent_basis(basis * tilt * point.side, point.tangent, point.side);
    }
    occlusion += m.occlusion_strength * (textures.occlusion.r - 1.0);
#endif
    let texels = Texels(textures.base.rgb * point.color.rgb, textures.ambient.rgb * point.color.rgb, textures.specular, textures.roughness);
    return Surface(point.position, basis, textured(m, texels), occlusion);
}

#if HAS_BRDF
fn lobes_toward(surface: Surface, v: vec3f) -> Lobes {
    let local = v * surface.basis;
    return lobes(surface.material, normalize(vec3f(local.xy, max(local.z, LEAST_COSINE))));
}
#endif
