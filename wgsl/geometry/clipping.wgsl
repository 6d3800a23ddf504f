// The scene's clip planes. Each is positive on the side that is kept.

#if CLIP_PLANES
@group(0) @binding(auto) var<uniform> clip_planes: array<vec4f, CLIP_PLANES>;
#endif

fn is_clipped(position: vec3f) -> bool {
    var clipped = false;
#for plane in CLIP_PLANES
    clipped |= dot(clip_planes[${plane}], vec4f(position, 1.0)) < 0.0;
#endfor
    return clipped;
}
