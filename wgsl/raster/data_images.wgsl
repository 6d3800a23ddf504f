// Writes the depth, normal and id of the nearest surface at each pixel's centre.
#include "raster/cut_out.wgsl"

struct Output {
    @location(0) depth: f32,
    @location(1) normal: vec4f,
    @location(2) id: u32,
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> Output {
    let at = from_varyings(in);
    let depth = plane_at_pixel(at.vertex.position, at.clip.xy).x;
    discard_if_cut_out(at);
    let seen = safe_normalize(at.vertex.normal) * select(1.0, -1.0, TWO_SIDED && !front_facing);
    return Output(depth, vec4f(select(to_viewer(at.vertex.position), seen, VERTEX_NORMALS || FLAT), 0.0), at.id);
}
