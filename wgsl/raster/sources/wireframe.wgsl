// A mesh's edges. Each triangle draws its half of a line.
#include "raster/projection.wgsl"
#include "raster/sources/pulled.wgsl"

fn assembled(fetched: Fetched) -> Interpolants {
    let triangle = fetched.index / 3u;
    var at = interpolants_of(read_corner(drawn_part, triangle, fetched.index % 3u), fetched.placement);
    // A weight that is held at 1 never comes near its edge, so a polygon's diagonals are not drawn.
    at.outline = max(corner_weights(fetched.index), corner_flags(pool_at(drawn_part.diagonals + triangle)));
    return at;
}

fn inside_outline(at: Interpolants) -> vec4<bool> {
    const HALF_WIDTH = 0.6;
    let dx = dpdx(at.outline);
    let dy = dpdy(at.outline);
    let edges = at.outline - HALF_WIDTH * camera.pixel_ratio * sqrt(dx * dx + dy * dy);
    return min(at_samples(edges.x), min(at_samples(edges.y), at_samples(edges.z))) <= vec4f(0.0);
}

fn beyond_fold(at: Interpolants) -> bool { return false; }
