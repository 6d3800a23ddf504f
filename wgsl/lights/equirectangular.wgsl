// Equirectangular images, with +Y at the top and −Z at the centre, and the atlas of their blurred copies.
#include "common.wgsl"

fn equirect_from_direction(d: vec3f) -> vec2f {
    let radius = length(d.xz);
    let longitude = select(0.0, atan2(d.x, -d.z), radius > 1e-9);
    return vec2f(0.5 + longitude / (2.0 * PI), atan2(radius, d.y) / PI);
}

fn direction_from_equirect(uv: vec2f) -> vec3f {
    let longitude = (uv.x - 0.5) * 2.0 * PI;
    let polar = uv.y * PI;
    return vec3f(sin(polar) * sin(longitude), cos(polar), -sin(polar) * cos(longitude));
}

// `turn` is the cosine and sine of the image's rotation about +Y.
fn unrotated(d: vec3f, turn: vec2f) -> vec3f {
    return vec3f(turn.x * d.x - turn.y * d.z, d.y, turn.y * d.x + turn.x * d.z);
}

// The atlas stacks levels 0 to 10, for roughness 0 to 1, and then the irradiance. Each has a border of
// one texel, so that filtering runs across the seam and the poles. The alpha of level 0 is an `Arrival`'s smallness.
const ROUGHEST_LEVEL = 10u;
const IRRADIANCE_LEVEL = 11u;
const SHARPEST_WIDTH = 1024u;
const LAST_HALVED_LEVEL = 4u;

fn level_size(level: u32) -> vec2u {
    return vec2u(SHARPEST_WIDTH, SHARPEST_WIDTH / 2u) >> vec2u(min(level, LAST_HALVED_LEVEL));
}

fn level_top(level: u32) -> u32 {
    let size = level_size(level);
    return SHARPEST_WIDTH - size.x + (level - min(level, LAST_HALVED_LEVEL)) * size.y + 2u * level;
}

fn place_in_atlas(level: u32, uv: vec2f) -> vec2f {
    let texel = uv * vec2f(level_size(level)) + vec2f(1.0, f32(level_top(level) + 1u));
    return texel / vec2f(f32(SHARPEST_WIDTH + 2u), f32(level_top(IRRADIANCE_LEVEL + 1u)));
}
