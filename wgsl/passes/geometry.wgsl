// Writes the depth, normal and id of the nearest surface at each pixel's centre.
#if CUTS_OUT
#include "surface/coverage.wgsl"
#endif
#include "surface/vertex.wgsl"

struct Output {
    @location(0) depth: f32,
    @location(1) normal: vec4f,
    @location(2) id: u32,
}

@vertex
fn vertex(in: VertexInput) -> Varyings {
    return transformed(in);
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> Output {
#if CUTS_OUT
    if kept_samples(in, covering(in)) == 0u { discard; }
#endif
#if NORMALS
    let normal = safe_normalize(in.normal.xyz) * select(-1.0, 1.0, front_facing);
#else
    let normal = to_viewer(in.world);
#endif
    return Output(view_depth(in.world), vec4f(normal, 0.0), in.tags.y);
}
