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
    let place = uv * size - select(0.0, 0.5, linear);
    let first = floor(place);
    let t = select(vec2f(0.0), place - first, linear);
    let upper = mix(layer_texel(map, first, size, level), layer_texel(map, first + vec2f(1.0, 0.0), size, level), t.x);
    let lower = mix(layer_texel(map, first + vec2f(0.0, 1.0), size, level), layer_texel(map, first + 1.0, size, level), t.x);
    return mix(upper, lower, t.y);
}

fn sample_layer(map: TextureMap, at: mat3x2f) -> vec4f {
    let texels_per_pixel = max(length(at[1] * vec2f(map.size)), length(at[2] * vec2f(map.size)));
    let linear = select(map.linear.x, map.linear.y, texels_per_pixel > 1.0) != 0u;
    let exact = min(log2(max(texels_per_pixel, 1.0)), f32(map.last_level));
    let level = select(round(exact), exact, map.linear.z != 0u);
    let finer = sample_layer_level(map, at[0], u32(level), linear);
    return mix(finer, sample_layer_level(map, at[0], min(u32(level) + 1u, map.last_level), linear), fract(level));
}
