// Samples a material's textures. rendering/materials/textures.py says which there are, and where.
#include "geometry/surface_point.wgsl"

// 1 for each role that has no texture.
struct TextureSamples {
#for role in TEXTURE_ROLES
    ${role}: vec4f,
#endfor
#for own in OWN_TEXTURES
    ${own.role}: vec4f,
#endfor
}

#if TEXTURE_COUNT
#include "material/texture_filter.wgsl"
@group(1) @binding(auto) var<uniform> texture_maps: array<TextureMap, TEXTURE_COUNT>;
#endif
#for slot in BOUND_TEXTURES
@group(1) @binding(auto) var ${slot.role}_texture: texture_2d<f32>;
@group(1) @binding(auto) var ${slot.role}_sampler: sampler;
#endfor

// The ways to filter, from a single read at full size upward.
const SHARP = 0;
const ONE_PROBE = 1;
const ISOTROPIC = 2;
const ANISOTROPIC = 3;

fn sample_textures(point: SurfacePoint, filtering: i32) -> TextureSamples {
    var samples: TextureSamples;
#for role in TEXTURE_ROLES
    samples.${role} = vec4f(1.0);
#endfor
#for own in OWN_TEXTURES
    samples.${own.role} = vec4f(1.0);
#endfor
#for slot in BOUND_TEXTURES
    samples.${slot.role} = sample_bound(
        ${slot.role}_texture, ${slot.role}_sampler, texture_maps[${slot.map}], point,
        min(filtering, ISOTROPIC + ${slot.anisotropic}),
    );
#endfor
#for slot in LAYERED_TEXTURES
    samples.${slot.role} = sample_layer(texture_maps[${slot.map}], point, filtering);
#endfor
    // Stored times alpha, so that the colour of clear texels does not bleed in.
    if PREMULTIPLIED { samples.base = vec4f(samples.base.rgb / max(samples.base.a, 1e-6), samples.base.a); }
    if !AMBIENT_TEXTURE { samples.ambient = samples.base; }
    return samples;
}
