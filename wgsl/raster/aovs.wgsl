// Writes some outputs of the nearest surface at each pixel's centre.
#include "geometry/point_of_fragment.wgsl"
#include "output/aovs.wgsl"
#include "raster/cut_out.wgsl"

#if DISTORTED
// From each pixel's centre to the place that a pixel of the distorted picture sees, if one falls on it.
@group(0) @binding(auto) var lens_offsets: UnfilteredTexture;
#endif

fn at_offset(value: vec4f, offset: vec2f) -> vec4f {
    if !DISTORTED { return value; }
    return value + dpdx(value) * offset.x + dpdy(value) * offset.y;
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> Aovs {
    let at = from_varyings(in);
    var offset = vec2f(0.0);
#if DISTORTED
    offset = textureLoad(lens_offsets, vec2u(at.clip.xy), 0).xy;
#endif
    var point = point_of_fragment(at.vertex, at.material, select(1.0, -1.0, TWO_SIDED && !front_facing));
    point.position = at_offset(vec4f(point.position, 0.0), offset).xyz;
    point.normal = at_offset(vec4f(point.normal, 0.0), offset).xyz;
    point.uvs = at_offset(point.uvs, offset);
    let depth = select(plane_at_pixel(at.vertex.position, at.clip.xy).x, view_depth(point.position), DISTORTED);
    if !VERTEX_NORMALS && !FLAT { point.normal = to_viewer(point.position) * point.side; }
    let primitive = Primitive(at.row, at.label, at.number, at_offset(vec4f(at.weights, 0.0), offset).xyz);
#if READS_SURFACE
    var aovs = aovs_at(point, depth, at.id, primitive, surface_at(point, sample_material(material_of(at), point)));
#else
    var aovs = aovs_at(point, depth, at.id, primitive);
#endif
#if MARK_ENDS
    aovs.nearness = at.clip.z;
#endif
    discard_if_cut_out(at);
    return aovs;
}
