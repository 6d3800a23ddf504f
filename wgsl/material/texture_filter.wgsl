// Anisotropic filtering: a row of trilinear probes along the long axis of a pixel's footprint. It is done here
// and not by the sampler, so that every driver gives the same picture, lavapipe too.
#include "geometry/surface_point.wgsl"
#include TEXTURE_MAP_STRUCT

const MOST_ANISOTROPY = 8.0;

struct Probes {
    first: vec2f,
    step: vec2f,
    count: f32,
    level: f32,
}

// The place in a texture, and its change to the next pixel across and down. Each row of a map weights the
// UV set in use by two numbers, and the other by 0.
fn texture_coordinates(map: TextureMap, point: SurfacePoint) -> mat3x2f {
    let rows = mat2x4f(map.u_row, map.v_row);
    return mat3x2f(point.uvs * rows + map.offset, point.uvs_dx * rows, point.uvs_dy * rows);
}

fn probes_of(map: TextureMap, at: mat3x2f) -> Probes {
    // The footprint is an ellipse, whose squared axes in texels are the eigenvalues of this quadratic form.
    let size = vec2f(map.size);
    let across = clamp(at[1] * size, vec2f(-1e8), vec2f(1e8));
    let down = clamp(at[2] * size, vec2f(-1e8), vec2f(1e8));
    let diagonal = across * across + down * down;
    let skew = vec2f(0.5 * (diagonal.x - diagonal.y), across.x * across.y + down.x * down.y);
    let excess = length(skew);
    let long = sqrt(0.5 * (diagonal.x + diagonal.y) + excess);
    let short = abs(across.x * down.y - across.y * down.x) / max(long, 1e-20);
    let most = select(1.0, MOST_ANISOTROPY, all(map.linear != vec3u(0u)));
    let width = max(max(short, long / most), 1.0);
    let count = max(round(long / width), 1.0);
    let axis = select(vec2f(skew.y, excess - skew.x), vec2f(excess + skew.x, skew.y), skew.x > 0.0);
    let span = axis * (max(long - width, 0.0) * inverseSqrt(dot(axis, axis) + 1e-30)) / size;
    let first = at[0] - select(vec2f(0.0), 0.5 * span, count > 1.0);
    return Probes(first, span / max(count - 1.0, 1.0), count, log2(width));
}

// The level whose texels are no wider than the footprint is across.
fn level_of_one_probe(map: TextureMap, at: mat3x2f) -> f32 {
    let across = at[1] * vec2f(map.size);
    let down = at[2] * vec2f(map.size);
    return floor(0.5 * log2(clamp(min(dot(across, across), dot(down, down)), 1.0, 1e16)));
}

fn sample_bound(image: texture_2d<f32>, filtering: sampler, map: TextureMap, point: SurfacePoint, mode: i32) -> vec4f {
    let at = texture_coordinates(map, point);
    // Even one turn of a loop counts toward lavapipe's cap, of which a ray's traversal needs all.
    if mode == SHARP { return textureSampleLevel(image, filtering, at[0], 0.0); }
    if mode == ONE_PROBE { return textureSampleLevel(image, filtering, at[0], level_of_one_probe(map, at)); }
    if mode == ISOTROPIC { return textureSampleGrad(image, filtering, at[0], at[1], at[2]); }
    let probes = probes_of(map, at);
    var sum = vec4f(0.0);
    var taken = 0.0;
    loop {
        sum += textureSampleLevel(image, filtering, probes.first + taken * probes.step, probes.level);
        taken += 1.0;
        if !(taken < probes.count) { break; }
    }
    return sum / taken;
}

#if LAYERED_TEXTURES
// Textures that get no binding of their own. Each lies in the corner of one layer, at every mipmap level,
// so it is wrapped and filtered here and not by a sampler.

@group(1) @binding(auto) var texture_layers: texture_2d_array<f32>;

const WRAP_CLAMP = 1u;
const WRAP_MIRROR = 2u;

fn layer_texel(map: TextureMap, texel: vec2f, size: vec2f, level: u32) -> vec4f {
    let period = select(size, 2.0 * size, map.wrap == vec2u(WRAP_MIRROR));
    let repeated = texel - period * floor((texel + 0.5) / period);
    let wrapped = select(min(repeated, 2.0 * size - 1.0 - repeated), texel, map.wrap == vec2u(WRAP_CLAMP));
    return textureLoad(texture_layers, vec2u(clamp(wrapped, vec2f(0.0), size - 1.0)), map.layer, level);
}

fn sample_layer_level(map: TextureMap, uv: vec2f, level: u32, linear: bool) -> vec4f {
    let size = vec2f(max(map.size >> vec2u(level), vec2u(1u)));
    let coordinates = uv * size - select(0.0, 0.5, linear);
    let first = floor(coordinates);
    let t = select(vec2f(0.0), coordinates - first, linear);
    let below = first + vec2f(0.0, 1.0);
    let upper = mix(layer_texel(map, first, size, level), layer_texel(map, first + vec2f(1.0, 0.0), size, level), t.x);
    let lower = mix(layer_texel(map, below, size, level), layer_texel(map, first + 1.0, size, level), t.x);
    return mix(upper, lower, t.y);
}

fn probe_layer(map: TextureMap, uv: vec2f, wanted_level: f32) -> vec4f {
    let linear = select(map.linear.x, map.linear.y, wanted_level > 0.0) != 0u;
    let exact = min(wanted_level, f32(map.last_level));
    let level = select(round(exact), exact, map.linear.z != 0u);
    let finer = sample_layer_level(map, uv, u32(level), linear);
    return mix(finer, sample_layer_level(map, uv, min(u32(level) + 1u, map.last_level), linear), fract(level));
}

fn sample_layer(map: TextureMap, point: SurfacePoint, mode: i32) -> vec4f {
    let at = texture_coordinates(map, point);
    if mode == SHARP { return probe_layer(map, at[0], 0.0); }
    if mode == ONE_PROBE { return probe_layer(map, at[0], level_of_one_probe(map, at)); }
    let probes = probes_of(map, at);
    var sum = vec4f(0.0);
    var taken = 0.0;
    loop {
        sum += probe_layer(map, probes.first + taken * probes.step, probes.level);
        taken += 1.0;
        if !(taken < probes.count) { break; }
    }
    return sum / taken;
}
#endif
