// Finds a point in a light's shadow maps.
#include "common.wgsl"
#include "shadows/receiver.wgsl"
#include MAP_VIEW_STRUCT

@group(0) @binding(auto) var<uniform> map_views: array<MapView, MAP_VIEW_CAPACITY>;

// Below this cosine (1°) a face's plane is too steep to follow across a texel.
const GRAZING = 0.0175;
// A plane's own slope is followed further, because a lamp just under a ceiling lights it well below 1°.
const LEAST_FOLLOWED = 0.001;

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

// In a crease the next face rises above this one's plane within the filter, so the point moves by about
// a texel, toward the light and along `normal`.
fn lifted(view: MapView, source: vec4f, position: vec3f, normal: vec3f, smooth_normal: vec3f, sagitta: f32) -> vec3f {
    let way = source.xyz - position * source.w;
    let texel = view.texel * (view.map_from_world * vec4f(position, 1.0)).w;
    let terminator = terminator_lift(dot(smooth_normal, safe_normalize(way)));
    return position + way * view.texel + normal * (0.5 * texel) + smooth_normal * (sagitta * terminator);
}

// The last factor covers the rounding of float32 depths.
fn projected(mapped: vec4f) -> vec3f {
    return mapped.xyz * (1.0 / mapped.w) * vec3f(1.0, 1.0, 1.000004);
}

// The receiver's own part in what the map holds of transparent casters.
fn cast_alpha(alpha: f32) -> f32 {
    return select(0.0, alpha, BLENDED_CASTER && alpha < SOLID_ALPHA);
}

fn look_up(receiver: Receiver, shadow: Shadow, index: i32) -> Lookup {
    var layer = index;
    if !ONE_VIEW_EACH { layer = finest_view(shadow, receiver.position); }
    let view = map_views[layer];
    let l = to_light(shadow.source, receiver.position);
    let n = select(receiver.normal, receiver.face_normal, dot(receiver.face_normal, l) > GRAZING);
    let position = lifted(view, shadow.source, receiver.position, n, receiver.normal, receiver.sagitta);
    let mapped = view.map_from_world * vec4f(position, 1.0);
    let depth_axis = length(view.depth_axis.xyz - position * view.depth_axis.w);
    let cosine = max(dot(n, l), select(LEAST_FOLLOWED, GRAZING, receiver.sagitta > 0.0));
    let slope = vec2f(dot(n, view.x_axis), dot(n, view.y_axis)) / (-cosine * depth_axis);
    let magnification = view.texel * mapped.w / receiver.footprint;
    let covered = holds(view, receiver.position);
    return lookup_at(layer, projected(mapped), slope, magnification, covered, receiver.alpha);
}

// Compares a point with the texels of a shadow map around it. Map space is x and y in texels, and a
// depth that grows toward the light.

@group(0) @binding(auto) var shadow_depths: DepthArray;
@group(0) @binding(auto) var texel_sampler: DepthSampler;
#if TRANSPARENT_CASTERS
// Two layers per view: the transparent surface nearest to the light, and the farthest.
@group(0) @binding(auto) var glass_depths: DepthArray;
@group(0) @binding(auto) var glass_transmittance: texture_2d_array<f32>;
#endif

struct Lookup {
    layer: i32,
    at: vec3f,
    // The receiver's depth per texel. Each texel is compared with the receiver's plane at that texel,
    // so no bias is needed for slope (Isidoro 2006).
    slope: vec2f,
    // A texel's size in pixels.
    magnification: f32,
    covered: bool,
    own_alpha: f32,
    // One over the side of the maps' texture.
    texel: f32,
}

fn lookup_at(layer: i32, at: vec3f, slope: vec2f, magnification: f32, covered: bool, alpha: f32) -> Lookup {
    return Lookup(layer, at, slope, magnification, covered, cast_alpha(alpha), 1.0 / map_side());
}

fn map_side() -> f32 {
    return f32(textureDimensions(shadow_depths).x);
}

// Four texels come as a gather orders them. These are their places, from the corner that they share.
const QUAD_X = vec4f(-0.5, 0.5, 0.5, -0.5);
const QUAD_Y = vec4f(0.5, 0.5, -0.5, -0.5);

// In texels: about what the margin around a view allows.
const WIDEST_SPREAD = 5.0;

fn gathered(map: DepthArray, lookup: Lookup, corner: vec2f, layer: i32) -> vec4f {
    return textureGather(0, map, texel_sampler, corner * lookup.texel, layer);
}

// What is farther from the light than the point cannot shade it, even where it lies above its plane.
// Empty texels hold 0, and must not shade what lies beyond all the casters.
fn receiver_depths(lookup: Lookup, corner: vec2f) -> vec4f {
    let rise = dot(lookup.slope, corner - lookup.at.xy) + lookup.slope.x * QUAD_X + lookup.slope.y * QUAD_Y;
    return max(lookup.at.z + max(rise, vec4f(0.0)), vec4f(0.0));
}

#if TRANSPARENT_CASTERS
// For four texels, the share of light that transparent casters let through to the receiver's `depths`.
fn glass_shares(lookup: Lookup, corner: vec2f, nearest: vec4f, depths: vec4f) -> vec4f {
    var passed = gathered(glass_transmittance, lookup, corner, lookup.layer);
    if BLENDED {
        // Among the layers, take the others to be spread evenly from the nearest to the farthest.
        let farthest = gathered(glass_depths, lookup, corner, 2 * lookup.layer + 1);
        let others = clamp(passed / (1.0 - lookup.own_alpha), vec4f(1e-30), vec4f(1.0));
        passed = pow(others, saturate((nearest - depths) / max(nearest - farthest, vec4f(1e-30))));
    }
    return select(vec4f(1.0), passed, nearest > depths);
}
#endif

// The share of light that passes the four texels around a place, interpolated.
fn bilinear_share(lookup: Lookup, coordinates: vec2f) -> f32 {
    let corner = floor(coordinates + 0.5);
    let depths = receiver_depths(lookup, corner);
    var shares = step(gathered(shadow_depths, lookup, corner, lookup.layer), depths);
#if TRANSPARENT_CASTERS
    shares *= glass_shares(lookup, corner, gathered(glass_depths, lookup, corner, 2 * lookup.layer), depths);
#endif
    let t = coordinates + 0.5 - corner;
    return mix(mix(shares.w, shares.z, t.x), mix(shares.x, shares.y, t.x), t.y);
}

// Whether all the texels that a filter reaches are known to agree.
struct Certainty {
    lit: bool,
    shadowed: bool,
}

#if !MULTISAMPLED || TRANSPARENT_CASTERS
// With one sample, most pixels take one lookup anyway. What transparent casters let through has no range.
fn certainty(lookup: Lookup, at: vec2f, spread: f32) -> Certainty {
    return Certainty(false, false);
}
#else
#include "shadows/maps/ranges.wgsl"

@group(0) @binding(auto) var depth_ranges: texture_2d_array<u32>;

fn certainty(lookup: Lookup, at: vec2f, spread: f32) -> Certainty {
    let range = unpack_range(textureLoad(depth_ranges, vec2u(at / RANGE_CELL), lookup.layer, 0).xy);
    let highest = lookup.at.z + (RANGE_MARGIN + 0.5) * (abs(lookup.slope.x) + abs(lookup.slope.y));
    let is_covered = 0.5 * spread + 1.0 <= RANGE_MARGIN;
    return Certainty(is_covered && range.nearest <= max(lookup.at.z, 0.0),
        is_covered && range.farthest > max(highest, 0.0));
}
#endif

// One lookup where texels are too small to see. As they grow, four lookups move apart until they span
// 3×3 texels. With anti-aliasing there are always four, and they span a pixel if that is more.
fn filtered_share(lookup: Lookup) -> f32 {
    let inside = lookup.covered && all(abs(lookup.at.xy - 0.5 * map_side()) < vec2f(0.5 * map_side()));
    let smoothing = clamp(0.5 / lookup.magnification, 1.0, WIDEST_SPREAD);
    let spread = select(saturate(lookup.magnification - 1.5), smoothing, MULTISAMPLED);
    let certain = certainty(lookup, select(vec2f(0.0), lookup.at.xy, inside), spread);
    let is_open = inside && !certain.lit && !certain.shadowed;
    // On lavapipe every pixel goes through the loop once. Those that need nothing read what is in the cache.
    let centre = select(vec2f(WIDEST_SPREAD), lookup.at.xy, is_open);
    let taps = select(1u, 4u, is_open && spread > 0.0);
    var sum = 0.0;
    var tap = 0u;
    loop {
        sum += bilinear_share(lookup, centre + spread * (vec2f(f32(tap & 1u), f32(tap >> 1u)) - 0.5));
        tap++;
        if tap >= taps { break; }
    }
    return select(f32(!(inside && certain.shadowed)), sum * select(1.0, 0.25, spread > 0.0), is_open);
}
