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

fn with_textures(material: Material, point: SurfacePoint, textures: TextureSamples) -> MaterialSample {
    return MaterialSample(material, textures, material.opacity * point.color.a * textures.base.a * textures.opacity.r);
}

// Over the point's footprint.
fn sample_material(material: Material, point: SurfacePoint) -> MaterialSample {
    return with_textures(material, point, sample_textures(point, ANISOTROPIC));
}

// With one probe, for a path: a pixel's other paths fill in the rest of its footprint.
fn sample_material_once(material: Material, point: SurfacePoint) -> MaterialSample {
    return with_textures(material, point, sample_textures(point, ONE_PROBE));
}

// At the very point.
fn sample_material_sharply(material: Material, point: SurfacePoint) -> MaterialSample {
    return with_textures(material, point, sample_textures(point, SHARP));
}

fn tangent_basis(normal: vec3f, tangent: vec4f, side: f32) -> mat3x3f {
    let n = safe_normalize(normal);
    let across = tangent.xyz - n * dot(n, tangent.xyz);
    let t = select(any_perpendicular(n), safe_normalize(across), TANGENTS && dot(across, across) > 1e-10);
    return mat3x3f(t, cross(n, t) * select(1.0, -1.0, tangent.w < 0.0), n) * side;
}

fn tilt_from_texel(texel: vec4f, scale: f32) -> vec3f {
    return (2.0 * texel.xyz - 1.0) * vec3f(scale, scale, 1.0);
}

fn surface_at(point: SurfacePoint, sampled: MaterialSample) -> Surface {
    var m = sampled.material;
    let textures = sampled.textures;
#for own in OWN_TEXTURES
    m.${own.member} = textures.${own.role};
#endfor
    let plain = tangent_basis(point.normal, point.tangent, point.side);
    var basis = plain;
    var occlusion = 1.0;
#if HAS_BRDF
    if NORMAL_TEXTURE {
        let tilt = tilt_from_texel(textures.normal, m.normal_scale);
        basis = tangent_basis(plain * tilt * point.side, point.tangent, point.side);
    }
    occlusion += m.occlusion_strength * (textures.occlusion.r - 1.0);
#endif
    let tint = point.color.rgb;
    // A metal has no matte colour for a colour map to multiply: its colour is that of its highlight.
    let maps_highlight = (VERTEX_VALUES || FACE_VALUES) && all(base_color(m) == vec3f(0.0));
    let specular = textures.specular * vec4f(select(vec3f(1.0), tint, maps_highlight), 1.0);
    let texels = Texels(textures.base.rgb * tint, textures.ambient.rgb * tint, specular, textures.roughness);
    var material = textured(m, texels);
#if LAYERED
    material = with_layer_textures(material, textures, point.scale);
    material.clearcoat_tilt = clearcoat_tilt(material, textures, plain, basis);
#endif
    return Surface(point.position, basis, material, occlusion);
}

fn emission(point: SurfacePoint, sampled: MaterialSample, v: vec3f) -> vec3f {
    var emitted = select(vec3f(0.0), sampled.material.emissive * sampled.textures.emissive.rgb, EMISSIVE);
#if LAYERED
    let coated = surface_at(point, sampled);
    emitted *= 1.0 - clearcoat_share(coated.material, v * coated.basis);
#endif
    return emitted;
}

// The share of the point that the surface covers, once any cut-out is made.
fn coverage(sampled: MaterialSample) -> f32 {
    return select(1.0, sampled.alpha, ALPHA_BLENDS);
}

fn is_cut_out(sampled: MaterialSample) -> bool {
    return MASKED && sampled.alpha < sampled.material.alpha_cutoff;
}

// What the surface leaves of a light that crosses it head on, for its shadow.
fn light_let_through(point: SurfacePoint, sampled: MaterialSample) -> vec3f {
    var through = vec3f(0.0);
#if TRANSMITS
    through = passed_straight(surface_at(point, sampled).material, 1.0);
#endif
    return mix(vec3f(1.0), through, coverage(sampled));
}

fn shadow_opacity(point: SurfacePoint, sampled: MaterialSample) -> f32 {
    return select(coverage(sampled), 1.0 - luminance(light_let_through(point, sampled)), TRANSMITS);
}

// `v` in the tangent frame, and above the surface.
fn seen_from(surface: Surface, v: vec3f) -> vec3f {
    return above_surface(v * surface.basis);
}

#if TRANSLUCENT
// It is seen from its own side, along its normal.
fn far_surface(surface: Surface, v: vec3f) -> Surface {
    let material = far_side(surface.material, seen_from(surface, v));
    return Surface(surface.position, surface.basis * -1.0, material, surface.occlusion);
}
#endif

#if HAS_BRDF
fn lobes_toward(surface: Surface, v: vec3f) -> Lobes {
    return lobes(surface.material, seen_from(surface, v));
}
#endif

#if LAYERED
// Applies the textures of glTF's extensions, each from the channel that its specification names.

fn with_layer_textures(material: Material, textures: TextureSamples, scale: f32) -> Material {
    var m = material;
    m.specular *= textures.specular_weight.a;
    m.specular_color *= textures.specular.rgb;
    m.transmission *= textures.transmission.r;
    m.thickness *= textures.thickness.g * scale;
    m.diffuse_transmission *= textures.diffuse_transmission.a;
    m.diffuse_transmission_color *= textures.diffuse_transmission_color.rgb;
    m.clearcoat *= textures.clearcoat.r;
    m.clearcoat_roughness *= textures.clearcoat_roughness.g;
    m.sheen_color *= textures.sheen_color.rgb;
    m.sheen_roughness *= textures.sheen_roughness.a;
    m.iridescence *= textures.iridescence.r;
    m.film_thicknesses.y = mix(m.film_thicknesses.x, m.film_thicknesses.y, textures.iridescence_thickness.g);
    if ANISOTROPY_TEXTURE {
        let own = safe_normalize(vec3f(2.0 * textures.anisotropy.rg - vec2f(0.999999, 1.0), 0.0));
        let turn = m.anisotropy_direction;
        m.anisotropy_direction = own.x * turn + own.y * vec2f(-turn.y, turn.x);
        m.anisotropy *= textures.anisotropy.b;
    }
    return m;
}

// The coat does not follow the normal map of what is under it. `plain` is the frame before that map.
fn clearcoat_tilt(m: Material, textures: TextureSamples, plain: mat3x3f, mapped: mat3x3f) -> vec3f {
    const UP = vec3f(0.0, 0.0, 1.0);
    let tilt = tilt_from_texel(textures.clearcoat_normal, m.clearcoat_normal_scale);
    let own = select(UP, tilt, CLEARCOAT_NORMAL_TEXTURE);
    return safe_normalize(plain * own) * mapped - UP;
}
#endif
