// Writes those that are wanted of the depth, normal and id of the nearest surface at each pixel's centre.
#include "raster/cut_out.wgsl"

struct Output {
#for image in DATA_IMAGES
    @location(${image.number}) ${image.name}: ${image.wgsl_type},
#endfor
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> Output {
    let at = from_varyings(in);
    let depth = plane_at_pixel(at.vertex.position, at.clip.xy).x;
    discard_if_cut_out(at);
    let seen = safe_normalize(at.vertex.normal) * select(1.0, -1.0, TWO_SIDED && !front_facing);
    let normal = vec4f(select(to_viewer(at.vertex.position), seen, VERTEX_NORMALS || FLAT), 0.0);
    let ids = at.id;
    var out: Output;
#for image in DATA_IMAGES
    out.${image.name} = ${image.name};
#endfor
    return out;
}
