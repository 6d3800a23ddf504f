// The samples that a small sphere covers. Over its few pixels, the rays are taken to be parallel.
#include "geometry/marks.wgsl"

struct Shape {
    box: PixelBox,
    is_back: bool,
    centre: vec2f,
    // From an offset in pixels to one across the ray, in radii.
    across: mat2x2f,
    // At the centre, and its change with those two and with the height toward the eye.
    depths: vec4f,
}

fn shape_of(number: u32) -> Shape {
    let which = split_number(number, run.triangles);
    let sphere = placed(placement_of(which.x), end_of_mark(run.part[0], which.y, 0u));
    let clip = camera.clip_from_world * vec4f(sphere.position, 1.0);
    let rows = transpose(camera.clip_from_world);
    // How x and y in pixels, and the depth, change over one radius in each direction.
    let rates = (mat3x3f(rows[0].xyz, rows[1].xyz, rows[2].xyz)
        - mat3x3f(rows[3].xyz * (clip.x / clip.w), rows[3].xyz * (clip.y / clip.w), rows[3].xyz * (clip.z / clip.w)))
        * (sphere.radius / clip.w);
    let x = rates[0] * (0.5 * camera.size.x);
    let y = rates[1] * (-0.5 * camera.size.y);
    let first = safe_normalize(x);
    let second = safe_normalize(y - first * dot(y, first));
    let line = cross(first, second);
    let reach = vec2f(length(x), length(y));
    let skew = dot(y, first) / reach.x;
    let across = mat2x2f(1.0 / reach.x, -skew / dot(y, second), 0.0, 1.0 / dot(y, second));
    let depths = vec4f(clip.z / clip.w, dot(rates[2], first), dot(rates[2], second), abs(dot(rates[2], line)));

    let centre = pixel_from_clip(clip);
    let margin = select(0.5, 0.125, MULTISAMPLED);
    let low = vec2i(clamp(floor(centre - reach + margin), vec2f(0.0), camera.size));
    let high = vec2i(clamp(floor(centre + reach - margin), vec2f(-1.0), camera.size - 1.0));
    return Shape(PixelBox(low, high, all(low <= high) && reach.x > 1e-6), false, centre, across, depths);
}

fn samples_in(shape: Shape, pixel: vec2i) -> vec4<bool> {
    let x = f32(pixel.x) - shape.centre.x + SAMPLE_OFFSETS_X;
    let y = f32(pixel.y) - shape.centre.y + SAMPLE_OFFSETS_Y;
    let u = shape.across[0].x * x;
    let v = shape.across[0].y * x + shape.across[1].y * y;
    return u * u + v * v < vec4f(1.0);
}

fn depth_at(shape: Shape, pixel: vec2i, within: vec2i) -> f32 {
    let place = shape.across * (vec2f(pixel) - shape.centre + vec2f(within) / 256.0);
    return dot(shape.depths, vec4f(1.0, place, sqrt(max(1.0 - dot(place, place), 0.0))));
}
