// One triangle around each point's disc. `outline` is the offset from its centre, in radii.
#include "raster/projection.wgsl"
#include "raster/sources/pulled.wgsl"

fn assembled(fetched: Fetched) -> Interpolants {
    var at = interpolants_of(read_vertex(drawn_part, fetched.index / 3u), fetched.placement);
    // A point is lit on the side that is seen. One whose normal is zero faces the viewer.
    let v = to_viewer(at.vertex.position);
    let facing = dot(at.vertex.normal, v);
    let seen = select(at.vertex.normal, -at.vertex.normal, facing < 0.0);
    at.vertex.normal = select(seen, v, all(at.vertex.normal == vec3f(0.0)));
    at.covered_normal = at.vertex.normal;
    at.number = number_in_geometry(fetched.index / 3u);
    at.weights = corner_weights(0u);
    let corner = fetched.index % 3u;
    let offset = select(vec2f(1.7321 * (2.0 * f32(corner) - 3.0), -1.0), vec2f(0.0, 2.0), corner == 0u);
    // A disc any smaller could fall between pixel centres.
    let diameter = max(drawn_part.pixels, 1.42) * camera.pixel_ratio;
    at.clip += vec4f(offset * diameter / camera.size * at.clip.w, 0.0, 0.0);
    at.outline = vec3f(offset, 0.0);
    return at;
}

fn inside_outline(at: Interpolants) -> vec4<bool> {
    let x = at_samples(at.outline.x);
    let y = at_samples(at.outline.y);
    return x * x + y * y <= vec4f(1.0);
}

fn beyond_fold(at: Interpolants) -> bool { return false; }
