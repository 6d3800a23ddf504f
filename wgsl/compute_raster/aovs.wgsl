// Adds one run to some outputs.
#include "compute_raster/point.wgsl"
#include "compute_raster/samples.wgsl"
#include "fullscreen.wgsl"
#include "output/aovs.wgsl"

@group(0) @binding(auto) var<storage, read> visibility_ids: array<u32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> Aovs {
    let pixel = vec2u(position.xy);
    let id = visibility_ids[pixel_offset(pixel)];
    if visibility_depths_at(pixel).x == 0.0 || number_in_run(id) >= run.triangles * run.instances { discard; }
    let found = point_of_id(id, pixel, vec2f(0.5));
    let row = run.first_instance + split_number(number_in_run(id), run.triangles).x;
    let primitive = Primitive(row, found.placement.label, 0u, vec3f(0.0));
    var out = aovs_at(found.point, view_depth(found.point.position), found.placement.id, primitive);
    out.nearness = visibility_depths_at(pixel).x;
    return out;
}
