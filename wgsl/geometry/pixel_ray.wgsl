// The ray through a place in the picture, from the matrix alone, so that it serves a light's view as well.
#include "camera.wgsl"

// A direction in which the view goes on.
fn onward() -> vec3f {
    let w = transpose(camera.clip_from_world)[3].xyz;
    return select(camera.depth_plane.xyz, w, any(w != vec3f(0.0)));
}

// Its origin is where it comes nearest to some point, and is given from that point.
struct PixelRay {
    origin: vec3f,
    direction: vec3f,
}

fn pixel_ray(pixel: vec2f, point: vec3f) -> PixelRay {
    let rows = transpose(camera.clip_from_world);
    let ndc = (pixel / camera.size - 0.5) * vec2f(2.0, -2.0);
    // Two planes that meet in the ray.
    var a = rows[0] - ndc.x * rows[3];
    var b = rows[1] - ndc.y * rows[3];
    a *= inverseSqrt(dot(a.xyz, a.xyz));
    b *= inverseSqrt(dot(b.xyz, b.xyz));
    let line = cross(a.xyz, b.xyz);
    let heights = vec4f(point, 1.0) * mat2x4f(a, b);
    let origin = (cross(line, b.xyz) * heights.x + cross(a.xyz, line) * heights.y) / dot(line, line);
    return PixelRay(origin, normalize(line) * select(-1.0, 1.0, dot(line, onward()) > 0.0));
}

// The unit direction from the point to the eye, and the reciprocal of its distance.
fn eye_from(point: vec3f) -> vec4f {
    let rows = transpose(camera.clip_from_world);
    let clip = camera.clip_from_world * vec4f(point, 1.0);
    let normals = mat3x3f(
        cross(rows[1].xyz, rows[3].xyz), cross(rows[3].xyz, rows[0].xyz), cross(rows[0].xyz, rows[1].xyz),
    );
    let eye = vec4f(-(normals * clip.xyw), dot(rows[0].xyz, normals[0]));
    let scaled = eye / max(brightest_of(abs(eye.xyz)), 1e-37);
    let side = select(sign(eye.w), -sign(dot(scaled.xyz, onward())), eye.w == 0.0);
    return scaled * (select(side, 1.0, side == 0.0) / length(scaled.xyz));
}
