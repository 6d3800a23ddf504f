// The shadows on a fragment, and what the vertex stage does for them.
#if SHADOWS_AT_VERTICES
// For a few hard maps of one view each: the vertex stage finds the place in each map, and
// the fragment takes its plane from how that changes across the screen.
#include "shadows/maps/lookup.wgsl"

// 1 if the draw has only fronts, −1 if only backs, and 0 for both.
@group(1) @binding(auto) var<uniform> drawn_side: vec4f;

// The sine of 20°.
const CORNER_TURN = 0.34;

fn place_in_map(index: i32, vertex: Vertex) -> vec4f {
    let source = shadows[index].source;
    // Only the side that both the light and the viewer see matters. On a curved surface, a triangle
    // whose front they see can have a corner that is turned a little away from both.
    let turned = select(0.0, -CORNER_TURN, vertex.sagitta > 0.0);
    let between = to_light(source, vertex.position) + to_viewer(vertex.position);
    let is_back = select(drawn_side.x < 0.0, dot(vertex.normal, between) < turned, drawn_side.x == 0.0);
    let n = select(vertex.normal, -vertex.normal, TWO_SIDED && is_back);
    let position = lifted(map_views[index], source, vertex.position, n, n, vertex.sagitta);
    return map_views[index].map_from_world * vec4f(position, 1.0);
}

fn prepare_shadows(at: ptr<function, Interpolants>) {
#for index in SHADOW_COUNT
    (*at).mapped[${index}] = place_in_map(${index}, (*at).vertex);
#endfor
}

fn mapped_share(index: i32, mapped: vec4f, alpha: f32) -> f32 {
    let at = projected(mapped);
    let dx = dpdx(at);
    let dy = dpdy(at);
    // Dividing by the area without its sign makes a facet that faces away slope as its lit neighbours do.
    let area = dx.x * dy.y - dx.y * dy.x;
    let slope = (dx.z * vec2f(dy.y, -dy.x) - dy.z * vec2f(dx.y, -dx.x)) * (camera.winding / max(abs(area), 1e-30));
    let steepest = dot(map_views[index].depth_step, vec2f(1.0, at.z)) / GRAZING;
    let magnification = inverseSqrt(min(dot(dx.xy, dx.xy), dot(dy.xy, dy.xy)));
    let limited = clamp(slope, vec2f(-abs(steepest)), vec2f(abs(steepest)));
    return filtered_share(lookup_at(index, at, limited, magnification, mapped.w > 0.0, alpha));
}

fn fragment_visibility(at: Interpolants, point: SurfacePoint, alpha: f32, sample: u32) -> Visibility {
    let receiver = receiver_of(point, alpha, at.clip.xy, sample);
    var visibility: Visibility;
#for index in SHADOW_COUNT
    visibility.shares[${index}] = mapped_share(${index}, at.mapped[${index}], alpha)
        * terminator_fade(receiver, shadows[${index}]);
#endfor
    return visibility;
}
#else
#include "shading/pixel_visibility.wgsl"

fn prepare_shadows(at: ptr<function, Interpolants>) {}

fn fragment_visibility(at: Interpolants, point: SurfacePoint, alpha: f32, sample: u32) -> Visibility {
    return visibility_in_pixel(point, alpha, at.clip.xy, sample);
}
#endif
