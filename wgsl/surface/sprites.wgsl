// Points and lines become triangles whose size is set in pixels.

#if POINTS
// One triangle around a disc; `outline` is the offset from its centre, in radii.
fn widen(in: VertexInput, out: ptr<function, Varyings>) {
    let corner = in.index % 3u;
    let offset = select(vec2f(1.7321 * (2.0 * f32(corner) - 3.0), -1.0), vec2f(0.0, 2.0), corner == 0u);
    // A disc any smaller could fall between pixel centres.
    let diameter = max(in.pixels, 1.42);
    (*out).clip += vec4f(offset * diameter / frame.size * (*out).clip.w, 0.0, 0.0);
    (*out).outline = vec3f(offset, 0.0);
}
#else
// Two triangles. The sign of `pixels` is the side of the line, looking toward the other end.
fn widen(in: VertexInput, out: ptr<function, Varyings>) {
    let here = (*out).clip;
    let there = frame.clip_from_world * vec4f(world_point(in, in.other_end), 1.0);
    // Without dividing by w, this holds for an end behind the camera too.
    let along = safe_normalize(vec3f((there.xy * here.w - here.xy * there.w) * frame.size, 0.0));
    (*out).clip += vec4f(vec2f(-along.y, along.x) * in.pixels / frame.size * here.w, 0.0, 0.0);
}
#endif
