// Adds one run to some outputs.
#include "compute_raster/point.wgsl"
#include "compute_raster/samples.wgsl"
#include "fullscreen.wgsl"
#include "output/aovs.wgsl"

@fragment
fn fragment(@builtin(position) position: vec4f) -> Aovs {
    let pixel = vec2u(position.xy);
    let id = ids_in(pixel).x;
    let depth = depths_in(pixel).x;
    if depth == 0.0 || number_in_run(id) >= run.triangles * run.instances { discard; }
    let found = point_of_id(id, pixel, vec2f(0.5));
    let row = run.first_instance + split_number(number_in_run(id), run.triangles).x;
    let primitive = Primitive(row, found.placement.label, 0u, vec3f(0.0));
    var out = aovs_at(found.point, view_depth(found.point.position), found.placement.id, primitive);
    out.nearness = nearness_of(depth);
    return out;
}
