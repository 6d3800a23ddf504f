// Triangles that each have data of their own, or must know all their corners.
#include "raster/sources/pulled.wgsl"

fn assembled(fetched: Fetched) -> Interpolants {
    let triangle = fetched.index / 3u;
    var at = interpolants_of(read_corner(drawn_part, triangle, fetched.index % 3u), fetched.placement);
    at.corners = read_triangle(drawn_part, fetched.placement, triangle);
    at.weights = corner_weights(fetched.index);
    at.number = number_in_geometry(triangle);
    if CREASES { at.creases = f32(pool_at(drawn_part.creases + triangle)); }
    if FLAT { at.centroid = world_position(fetched.placement, pool_vec3(drawn_part.centroid, triangle)); }
    return at;
}

// Past a crease, or anywhere beside a creased triangle so thin that the next crease is within reach too.
fn beyond_fold(at: Interpolants) -> bool {
    let thin = any(fwidth(at.weights) > vec3f(0.5));
    return any((corner_flags(u32(at.creases)) > vec3f(0.0)) & ((at.weights < vec3f(0.0)) | vec3<bool>(thin)));
}

fn inside_outline(at: Interpolants) -> vec4<bool> { return vec4<bool>(true); }
