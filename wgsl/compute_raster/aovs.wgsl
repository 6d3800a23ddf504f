// Adds one run to the depth, normal and id images.
#include "compute_raster/point.wgsl"
#include "compute_raster/samples.wgsl"
#include "fullscreen.wgsl"

@group(0) @binding(auto) var<storage, read> visibility_ids: array<u32>;

struct Output {
#for image in DATA_IMAGES
    @location(${image.number}) ${image.name}: ${image.wgsl_type},
#endfor
    @builtin(frag_depth) nearness: f32,
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> Output {
    let pixel = vec2u(position.xy);
    let id = visibility_ids[pixel_offset(pixel)];
    if visibility_depths_at(pixel).x == 0.0 || number_in_run(id) >= run.triangles * run.instances { discard; }
    let found = point_of_id(id, pixel, vec2f(0.5));
    let depth = view_depth(found.point.position);
    let normal = vec4f(seen_normal(found.point), 0.0);
    let ids = found.placement.id;
    var out: Output;
    out.nearness = visibility_depths_at(pixel).x;
#for image in DATA_IMAGES
    out.${image.name} = ${image.name};
#endfor
    return out;
}
