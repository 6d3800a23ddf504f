// Writes some outputs of the nearest surface at each pixel's centre.
#include "geometry/point_of_fragment.wgsl"
#include "output/aovs.wgsl"
#include "raster/cut_out.wgsl"

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> Aovs {
    let at = from_varyings(in);
    let depth = plane_at_pixel(at.vertex.position, at.clip.xy).x;
    var point = point_of_fragment(at.vertex, at.material, select(1.0, -1.0, TWO_SIDED && !front_facing));
    if !VERTEX_NORMALS && !FLAT { point.normal = to_viewer(point.position) * point.side; }
#if READS_SURFACE
    let aovs = aovs_at(point, depth, at.id, surface_at(point, sample_material(material_of(at), point)));
#else
    let aovs = aovs_at(point, depth, at.id);
#endif
    discard_if_cut_out(at);
    return aovs;
}
