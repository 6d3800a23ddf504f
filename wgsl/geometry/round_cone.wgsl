// The shape of spheres and tubes: all the spheres between two, whose centres and radii change linearly.
#include "common.wgsl"

// Its first sphere is at the origin.
struct RoundCone {
    axis: vec3f,
    length: f32,
    radius: f32,
    // Of the radius along the axis.
    slope: f32,
}

fn round_cone(to_second: vec3f, radius: f32, second_radius: f32) -> RoundCone {
    let span = max(length(to_second), 1e-6 * (radius + second_radius));
    return RoundCone(safe_normalize(to_second), span, radius, (second_radius - radius) / max(span, 1e-30));
}

// How far along the axis the sphere is that touches the surface at this height.
fn touching_sphere(cone: RoundCone, height: f32) -> f32 {
    let along = (height + cone.slope * cone.radius) / max(1.0 - cone.slope * cone.slope, 1e-12);
    // One end may hold the other whole.
    return select(clamp(along, 0.0, cone.length), cone.length * f32(cone.slope > 0.0), abs(cone.slope) >= 1.0);
}

// For a miss, where the ray comes nearest.
struct Entry {
    hit: bool,
    distance: f32,
}

// From the ray's nearest point, which keeps the precision of a small sphere that is far away.
fn enter_sphere(origin: vec3f, direction: vec3f, radius: f32) -> Entry {
    let nearest = -dot(origin, direction);
    let offset = origin + direction * nearest;
    let square = radius * radius - dot(offset, offset);
    return Entry(square > 0.0, nearest - sqrt(max(square, 0.0)));
}

fn earlier(a: Entry, b: Entry) -> Entry {
    return Entry(a.hit | b.hit, select(a.distance, b.distance, b.hit & (!a.hit | (b.distance < a.distance))));
}

fn enter_sphere_along(cone: RoundCone, along: f32, origin: vec3f, direction: vec3f) -> Entry {
    return enter_sphere(origin - cone.axis * along, direction, cone.radius + cone.slope * along);
}

// The endless cone only chooses a sphere, so that a ray along the axis needs no case of its own.
fn enter_round_cone(cone: RoundCone, origin: vec3f, direction: vec3f) -> Entry {
    let rise = dot(direction, cone.axis);
    let across = direction - cone.axis * rise;
    let start = origin - direction * (dot(origin, across) / max(dot(across, across), 1e-6));
    let height = dot(start, cone.axis);
    let offset = start - cone.axis * height;
    let squeeze = 1.0 - cone.slope * cone.slope;
    let radius = cone.radius + cone.slope * height;
    let widening = cone.slope * rise;
    let a = squeeze * dot(across, across) - widening * widening;
    let b = squeeze * dot(offset, across) - radius * widening;
    let c = squeeze * dot(offset, offset) - radius * radius;
    let distance = -(b + sqrt(max(b * b - a * c, 0.0))) / select(a, 1e-12, abs(a) < 1e-12);
    let side = enter_sphere_along(cone, touching_sphere(cone, height + rise * distance), origin, direction);
    let first = enter_sphere_along(cone, 0.0, origin, direction);
    return earlier(side, earlier(first, enter_sphere_along(cone, cone.length, origin, direction)));
}
