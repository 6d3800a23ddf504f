// Shadow map lookups. Map space is x and y in texels, and a depth that grows toward the light.
#include MAP_VIEW_STRUCT

@group(0) @binding(9) var<uniform> map_views: array<MapView, MAP_VIEW_CAPACITY>;
@group(0) @binding(10) var shadow_depths: DepthArray;
#if TRANSPARENT_CASTERS
// Two layers per view: the transparent surface nearest to the light, and the farthest.
@group(0) @binding(11) var glass_depths: DepthArray;
@group(0) @binding(12) var glass_transmittance: texture_2d_array<f32>;
#endif

struct Lookup {
    layer: i32,
    at: vec3f,
    // The receiver's depth per texel. Each texel is compared with the receiver's plane at that texel,
    // so no bias is needed for slope (Isidoro 2006).
    slope: vec2f,
    last_texel: f32,
    covered: bool,
    to_light: vec3f,
    own_alpha: f32,
}

// A light's views are ordered finest first; the first that holds the point is the one to use.
fn finest_view(shadow: Shadow, position: vec3f) -> i32 {
    var layer = shadow.first_view;
    loop {
        if holds(map_views[layer], position) || layer >= shadow.last_view { break; }
        layer++;
    }
    return layer;
}

fn holds(view: MapView, position: vec3f) -> bool {
    let mapped = view.map_from_world * vec4f(position, 1.0);
    return mapped.w > 0.0 && all(abs(mapped.xy - 0.5 * view.size * mapped.w) <= vec2f(view.reach * mapped.w));
}

fn look_up(receiver: Receiver, shadow: Shadow, index: i32) -> Lookup {
#if ONE_VIEW_EACH
    let layer = index;
#else
    let layer = finest_view(shadow, receiver.position);
#endif
    let view = map_views[layer];
    let l = safe_normalize(shadow.source.xyz - receiver.position * shadow.source.w);
    // Below this cosine (1°) a face's plane is too steep to follow across a texel.
    const GRAZING = 0.0175;
    let n = select(receiver.normal, receiver.face_normal, dot(receiver.face_normal, l) > GRAZING);
    let cosine = max(dot(n, l), GRAZING);

    // In a crease the next face rises above this one's plane within the filter, so the point moves by
    // about a texel. Near the terminator it also moves out to the smooth surface, or the facets that
    // already face away would show as teeth (Hanika 2021).
    let texel = view.texel * (view.map_from_world * vec4f(receiver.position, 1.0)).w;
    let terminator = saturate(1.0 - 2.0 * dot(receiver.normal, l));
    let position = receiver.position + l * texel + n * (0.5 * texel) + receiver.normal * (receiver.bulge * terminator);
    let mapped = view.map_from_world * vec4f(position, 1.0);
    let depth_axis = length(view.depth_axis.xyz - position * view.depth_axis.w);
    let slope = vec2f(dot(n, view.x_axis), dot(n, view.y_axis)) / (-cosine * depth_axis);

    var own_alpha = 0.0;
#if BLENDED
    own_alpha = select(0.0, receiver.alpha, CASTS && receiver.alpha < SOLID_ALPHA);
#endif
    // The last factor covers the rounding of float32 depths.
    let at = mapped.xyz * (1.0 / mapped.w) * vec3f(1.0, 1.0, 1.000004);
    return Lookup(layer, at, slope, view.size - 1.0, holds(view, receiver.position), l, own_alpha);
}

fn clamped_texel(lookup: Lookup, at: vec2f) -> vec2f {
    return clamp(floor(at), vec2f(0.0), vec2f(lookup.last_texel));
}

// Empty texels hold 0, and must not shade what lies beyond all the casters.
fn receiver_depth(lookup: Lookup, texel: vec2f) -> f32 {
    return max(lookup.at.z + dot(lookup.slope, texel + 0.5 - lookup.at.xy), 0.0);
}

// The share of light that passes one texel.
fn texel_share(lookup: Lookup, texel: vec2f) -> f32 {
    let depth = receiver_depth(lookup, texel);
    var share = f32(textureLoad(shadow_depths, vec2i(texel), lookup.layer, 0).r <= depth);
#if TRANSPARENT_CASTERS
    let nearest = textureLoad(glass_depths, vec2i(texel), 2 * lookup.layer, 0).r;
    var passed = textureLoad(glass_transmittance, vec2i(texel), lookup.layer, 0).r;
#if BLENDED
    // Among the layers, take the others to be spread evenly from the nearest to the farthest.
    let farthest = textureLoad(glass_depths, vec2i(texel), 2 * lookup.layer + 1, 0).r;
    let others = min(passed / (1.0 - lookup.own_alpha), 1.0);
    passed = safe_pow(others, saturate((nearest - depth) / max(nearest - farthest, 1e-30)));
#endif
    share *= select(1.0, passed, nearest > depth);
#endif
    return share;
}

fn row_shares(lookup: Lookup, centre: vec2f) -> vec3f {
    const STEP = vec2f(1.0, 0.0);
    return vec3f(texel_share(lookup, centre - STEP), texel_share(lookup, centre), texel_share(lookup, centre + STEP));
}

// A quadratic B-spline over 3×3 texels, which is smooth across texel borders.
fn filtered_share(lookup: Lookup) -> f32 {
    const STEP = vec2f(0.0, 1.0);
    let centre = clamp(floor(lookup.at.xy), vec2f(1.0), vec2f(lookup.last_texel - 1.0));
    let t = saturate(lookup.at.xy - centre);
    let before = 0.5 * (1.0 - t) * (1.0 - t);
    let after = 0.5 * t * t;
    let middle = 1.0 - before - after;
    let rows = mat3x3f(row_shares(lookup, centre - STEP), row_shares(lookup, centre), row_shares(lookup, centre + STEP));
    let share = dot(vec3f(before.x, middle.x, after.x), rows * vec3f(before.y, middle.y, after.y));
    return select(1.0, share, lookup.covered);
}
