// Two triangles for each segment, with a width in pixels. Lines and edges share this.
#include "raster/sources/pulled.wgsl"

// A bit for each of the six corners: whether it is at the second end, and whether it is to the right of
// the line, looking toward the other end.
const AT_SECOND_END = 0x34u;
const ON_THE_RIGHT = 0x22u;

fn corner_of_segment(fetched: Fetched) -> Interpolants {
    let segment = drawn_part.indices + 2u * (fetched.index / 6u);
    let corner = fetched.index % 6u;
    let end = (AT_SECOND_END >> corner) & 1u;
    var at = interpolants_of(read_vertex(drawn_part, pool_at(segment + end)), fetched.placement);
    at.number = number_in_geometry(fetched.index / 6u);
    at.weights = corner_weights(end);
    let here = at.clip;
    let other_end = pool_vec3(drawn_part.position, pool_at(segment + 1u - end));
    let there = clip_position(world_position(fetched.placement, other_end));
    // Without dividing by w, this holds for an end behind the camera too.
    let along = safe_normalize(vec3f((there.xy * here.w - here.xy * there.w) * camera.size, 0.0));
    let width = drawn_part.pixels * camera.pixel_ratio * select(1.0, -1.0, ((ON_THE_RIGHT >> corner) & 1u) == 1u);
    at.clip += vec4f(vec2f(-along.y, along.x) * width / camera.size * here.w, 0.0, 0.0);
    return at;
}

fn inside_outline(at: Interpolants) -> vec4<bool> { return vec4<bool>(true); }

fn beyond_fold(at: Interpolants) -> bool { return false; }
