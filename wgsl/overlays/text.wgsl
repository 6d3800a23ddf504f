// Draws each text's picture from the atlas, texel for pixel, with its halo under it; and colour bars' rectangles.
#include "output/picture.wgsl"
#include "overlays/paint.wgsl"

@group(0) @binding(auto) var<uniform> picture_size: vec4f;
@group(0) @binding(auto) var atlas: UnfilteredTexture;

const HALO_OPACITY = 0.85;

struct Varyings {
    @builtin(position) clip: vec4f,
    // From a pixel to its texel.
    @location(0) @interpolate(flat) shift: vec2f,
    @location(1) @interpolate(flat) ink: vec4f,
    @location(2) @interpolate(flat) halo: vec4f,
    @location(3) @interpolate(flat) is_solid: f32,
}

@vertex
fn vertex(
    @builtin(vertex_index) index: u32,
    @location(0) corner: vec2f,
    @location(1) in_atlas: vec4f,
    @location(2) color: vec4f,
) -> Varyings {
    let pixel = corner + in_atlas.zw * vec2f(f32(index & 1u), f32(index >> 1u));
    let clip = vec4f((pixel / picture_size.xy - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
    // At this luminance, black and white contrast with it alike.
    let halo = vec3f(f32(luminance(color.rgb) < 0.18));
    let ink = paint(select(color.rgb, developed(color.rgb), in_atlas.x == SWATCH), color.a);
    return Varyings(clip, in_atlas.xy - corner, ink, paint(halo, HALO_OPACITY * color.a), f32(in_atlas.x < 0.0));
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let coverage = max(textureLoad(atlas, vec2i(in.clip.xy + in.shift), 0).xy, vec2f(in.is_solid));
    return in.ink * coverage.x + in.halo * (max(coverage.y, coverage.x) * (1.0 - coverage.x));
}
