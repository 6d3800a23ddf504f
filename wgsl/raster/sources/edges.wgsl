// A mesh's edges. Each has the normals of its two faces, and is drawn if the surface turns away there.
#include "raster/sources/segment.wgsl"

// In widths of the line: how far it is drawn before its surfaces, which would otherwise hide half of it.
const PULL = 2.0;

fn assembled(fetched: Fetched) -> Interpolants {
    let segment = fetched.index / 6u;
    var at = corner_of_segment(fetched);
    let start = pool_vec3(drawn_part.position, pool_at(drawn_part.indices + 2u * segment));
    let v = cofactors(fetched.placement) * to_viewer(world_position(fetched.placement, start));
    let normals = mat2x3f(pool_vec3(drawn_part.fold, 2u * segment), pool_vec3(drawn_part.fold, 2u * segment + 1u));
    let facings = v * normals;
    // A face that is seen edge on counts as turned away, as the sides of a part are from straight above.
    let is_hidden = (facings.x > 1e-5) == (facings.y > 1e-5) && any(normals[0] != vec3f(0.0));

    let position = at.vertex.position;
    let width = drawn_part.pixels * camera.pixel_ratio * pixel_size_at(position);
    // Just inside a silhouette the surface rises too steeply for any pull, so that line lies outside it.
    let outward = safe_normalize((normals[0] + normals[1]) * cofactors(fetched.placement));
    at.clip += camera.clip_from_world * vec4f(outward * (0.5 * width * sign(fetched.placement.inverse_scale)), 0.0);
    let nearer = camera.clip_from_world * vec4f(position + to_viewer(position) * (PULL * width), 1.0);
    if at.clip.z >= 0.0 && at.clip.z <= at.clip.w { at.clip.z = saturate(nearer.z / nearer.w) * at.clip.w; }
    if is_hidden { at.clip = vec4f(2.0, 2.0, 2.0, 1.0); }
    return at;
}
