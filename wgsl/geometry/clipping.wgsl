// The scene's clip planes. Each is positive on the side that is kept.

#if CLIP_PLANES
// After the planes comes a row that is 1 if only what is below all of them is cut away.
@group(0) @binding(auto) var<uniform> clip_planes: array<vec4f, CLIP_PLANES + 1>;

fn clips_by_all() -> bool {
    return clip_planes[CLIP_PLANES].x > 0.0;
}
#else
fn clips_by_all() -> bool {
    return false;
}
#endif

// For four points, which have these heights above one more plane.
fn kept_with(kept: vec4<bool>, heights: vec4f) -> vec4<bool> {
    return select(kept & (heights >= vec4f(0.0)), kept | (heights >= vec4f(0.0)), clips_by_all());
}

fn is_clipped(position: vec3f) -> bool {
    var kept = vec4<bool>(!clips_by_all());
#for plane in CLIP_PLANES
    kept = kept_with(kept, vec4f(dot(clip_planes[${plane}], vec4f(position, 1.0))));
#endfor
    return !kept.x;
}
