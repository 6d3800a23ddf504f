// Finds a point in a light's shadow maps.
#include "shadows/map_filter.wgsl"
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
    return select(0.0, alpha, BLENDED && CASTS && alpha < SOLID_ALPHA);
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
    let slope = vec2f(dot(n, view.x_axis), dot(n, view.y_axis)) / (-max(dot(n, l), select(LEAST_FOLLOWED, GRAZING, receiver.sagitta > 0.0)) * depth_axis);
    let magnification = view.texel * mapped.w / receiver.footprint;
    return Lookup(layer, projected(mapped), slope, magnification, holds(view, receiver.position), cast_alpha(receiver.alpha));
}
