// Spheres and tubes, as impostors: some triangles cover each, and every sample finds its own point on the shape.
#include "geometry/marks.wgsl"
#include "geometry/pixel_ray.wgsl"
#include "raster/projection.wgsl"
#include "raster/sources/pulled.wgsl"

fn corner_of_square(index: u32) -> vec2f {
    return vec2f((vec2u(0x32u, 0x2cu) >> vec2u(index % 6u)) & vec2u(1u)) * 2.0 - 1.0;
}

// A square through the centre, as wide as the sphere looks.
fn around_sphere(mark: Mark, index: u32) -> vec3f {
    let eye = eye_from(mark[0].position);
    let x = any_perpendicular(eye.xyz);
    let sine = mark[0].radius * eye.w;
    let half = 1.02 * mark[0].radius * inverseSqrt(max(1.0 - sine * sine, 1e-6));
    return mark[0].position + mat2x3f(x, cross(eye.xyz, x)) * corner_of_square(index) * half;
}

// Those three faces of its box that can face the eye.
fn around_tube(mark: Mark, index: u32) -> vec3f {
    let cone = shape_of_mark(mark);
    let radius = 1.02 * max(mark[0].radius, mark[1].radius);
    let middle = 0.5 * (mark[0].position + mark[1].position);
    let z = select(cone.axis, vec3f(0.0, 0.0, 1.0), dot(cone.axis, cone.axis) < 0.5);
    let x = any_perpendicular(z);
    let axes = mat3x3f(x, cross(z, x), z);
    let halves = vec3f(radius, radius, radius + 0.5 * cone.length);
    let eye = eye_from(middle);
    let toward = eye.xyz * axes;
    let face = vec3u(0u, 1u, 2u) == vec3u(index / 6u % 3u);
    let corner = corner_of_square(index);
    let place = select(select(corner.xxx, corner.yyy, face.zxy), sign(toward), face);
    return middle + axes * (place * halves) * f32(any(face & (abs(toward) > halves * eye.w)));
}

fn assembled(fetched: Fetched) -> Interpolants {
    let number = fetched.index / select(6u, 18u, MARK_ENDS == 2);
    let mark = read_mark(drawn_part, fetched.placement, number);
    var at = interpolants_of(end_of_mark(drawn_part, number, 0u), fetched.placement);
    var corner = around_sphere(mark, fetched.index);
    if MARK_ENDS == 2 { corner = around_tube(mark, fetched.index); }
    at.at_sample = camera.clip_from_world * vec4f(corner, 1.0);
    // The fragments test their own depth against the near and far planes.
    at.clip = vec4f(at.at_sample.xy, 0.5 * at.at_sample.w, at.at_sample.w);
    at.corners = mark;
    at.number = number_in_geometry(number);
    return at;
}

// `outline` gets whether the sample has hit, and its offset across the pixel.
fn on_mark(given: Interpolants) -> Interpolants {
    var at = given;
    let centre = floor(at.clip.xy) + 0.5;
    let offset = select(vec2f(0.0), round(8.0 * (pixel_from_clip(at.at_sample) - centre)) / 8.0, MULTISAMPLED);
    let ray = pixel_ray(centre + offset, at.corners[0].position);
    let entry = enter_mark(at.corners, ray.origin, ray.direction * MARK_SIDE);
    let reached = ray.origin + ray.direction * (MARK_SIDE * entry.distance);
    at.vertex = vertex_on_mark(at.corners, reached);
    at.vertex.scale = given.vertex.scale;
    at.weights = weights_on_mark(at.corners, reached);
    at.covered_normal = at.vertex.normal;
    at.covered_one = 1.0;
    at.normal_at_sample = at.vertex.normal;
    at.at_sample = vec4f(at.vertex.position, 1.0);
    at.magnitude = 4.0 * abs(at.vertex.position);
    let clip = camera.clip_from_world * at.at_sample;
    at.clip = vec4f(centre, saturate(clip.z / clip.w), 1.0 / clip.w);
    at.outline = vec3f(f32(entry.hit && clip.z >= 0.0 && clip.z <= clip.w), offset.x, 0.0);
    return at;
}

fn inside_outline(at: Interpolants) -> vec4<bool> {
    return (abs(SAMPLE_X - at.outline.y) < vec4f(0.13)) & vec4<bool>(at.outline.x > 0.0);
}

fn beyond_fold(at: Interpolants) -> bool { return false; }
