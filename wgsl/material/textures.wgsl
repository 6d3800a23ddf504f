// Samples a material's textures. rendering/materials/textures.py says which there are, and where.
#include "geometry/surface_point.wgsl"

// 1 for each role that has no texture.
struct TextureSamples {
#for role in TEXTURE_ROLES
    ${role}: vec4f,
#endfor
}

#if TEXTURE_COUNT
#include TEXTURE_MAP_STRUCT
@group(1) @binding(auto) var<uniform> texture_maps: array<TextureMap, TEXTURE_COUNT>;

// The place in a texture, and its change to the next pixel across and down. Each row of a map weights the
// UV set in use by two numbers, and the other by 0.
fn texture_coordinates(map: TextureMap, point: SurfacePoint) -> mat3x2f {
    let rows = mat2x4f(map.u_row, map.v_row);
    return mat3x2f(point.uvs * rows + map.offset, point.uvs_dx * rows, point.uvs_dy * rows);
}

fn sample_bound(image: texture_2d<f32>, filtering: sampler, at: mat3x2f) -> vec4f {
    return textureSampleGrad(image, filtering, at[0], at[1], at[2]);
}
#endif

#for slot in BOUND_TEXTURES
@group(1) @binding(auto) var ${slot.role}_texture: texture_2d<f32>;
@group(1) @binding(auto) var ${slot.role}_sampler: sampler;
#endfor
#if LAYERED_TEXTURES
#include "material/texture_layers.wgsl"
#endif

fn sample_textures(point: SurfacePoint) -> TextureSamples {
    var samples: TextureSamples;
#for role in TEXTURE_ROLES
    samples.${role} = vec4f(1.0);
#endfor
#for slot in BOUND_TEXTURES
    samples.${slot.role} = sample_bound(${slot.role}_texture, ${slot.role}_sampler, texture_coordinates(texture_maps[${slot.map}], point));
#endfor
#for slot in LAYERED_TEXTURES
    samples.${slot.role} = sample_layer(texture_maps[${slot.map}], texture_coordinates(texture_maps[${slot.map}], point));
#endfor
    // Stored times alpha, so that the colour of clear texels does not bleed in.
    if PREMULTIPLIED { samples.base = vec4f(samples.base.rgb / max(samples.base.a, 1e-6), samples.base.a); }
    if !AMBIENT_TEXTURE { samples.ambient = samples.base; }
    return samples;
}
