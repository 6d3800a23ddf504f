// The short way to a few hard shadow maps of one view each: the vertex stage finds the place in each
// map, and the pixel takes its plane from how that changes across the screen.

// The sine of 20°.
const CORNER_TURN = 0.34;

fn mapped_for(index: i32, out: Varyings) -> vec4f {
    let source = shadows[index].source;
    // Only the side that both the light and the viewer see matters. On a curved surface, a triangle
    // whose front they see can have a corner that is turned a little away from both.
    let turned = select(0.0, -CORNER_TURN, out.normal.w > 0.0);
    let between = safe_normalize(source.xyz - out.world * source.w) + to_viewer(out.world);
    let n = select(out.normal.xyz, -out.normal.xyz, TWO_SIDED && dot(out.normal.xyz, between) < turned);
    return map_views[index].map_from_world * vec4f(lifted(map_views[index], source, out.world, n, n, out.normal.w), 1.0);
}

fn map_vertex(out: ptr<function, Varyings>) {
    (*out).mapped_0 = mapped_for(0, *out);
#if MAPPED_1
    (*out).mapped_1 = mapped_for(1, *out);
#endif
#if MAPPED_2
    (*out).mapped_2 = mapped_for(2, *out);
#endif
#if MAPPED_3
    (*out).mapped_3 = mapped_for(3, *out);
#endif
}

fn mapped_share(index: i32, mapped: vec4f, alpha: f32) -> f32 {
    let at = projected(mapped);
    let dx = dpdx(at);
    let dy = dpdy(at);
    // Dividing by the area without its sign makes a facet that faces away slope as its lit neighbours do.
    let area = dx.x * dy.y - dx.y * dy.x;
    let slope = (dx.z * vec2f(dy.y, -dy.x) - dy.z * vec2f(dx.y, -dx.x)) * (WINDING / max(abs(area), 1e-30));
    let steepest = dot(map_views[index].depth_step, vec2f(1.0, at.z)) / GRAZING;
    let magnification = inverseSqrt(min(dot(dx.xy, dx.xy), dot(dy.xy, dy.xy)));
    let limited = clamp(slope, vec2f(-abs(steepest)), vec2f(abs(steepest)));
    return filtered_share(Lookup(index, at, limited, magnification, mapped.w > 0.0, cast_alpha(alpha)));
}

fn find_mapped_light_shares(in: Varyings, alpha: f32) {
    light_shares[0] = mapped_share(0, in.mapped_0, alpha);
#if MAPPED_1
    light_shares[1] = mapped_share(1, in.mapped_1, alpha);
#endif
#if MAPPED_2
    light_shares[2] = mapped_share(2, in.mapped_2, alpha);
#endif
#if MAPPED_3
    light_shares[3] = mapped_share(3, in.mapped_3, alpha);
#endif
}
