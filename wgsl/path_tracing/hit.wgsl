// From what a path met to a point to shade. A kernel that includes this serves one kind of material.
#include "geometry/marks.wgsl"
#include "material/surface.wgsl"
#include "camera.wgsl"
#include "path_tracing/deposit.wgsl"
#include "path_tracing/lists.wgsl"
#include "path_tracing/media.wgsl"
#include "path_tracing/mis.wgsl"
#include "rays/shadow_ray.wgsl"
#include "rays/surfaces.wgsl"
#include FOUND_STRUCT

@group(0) @binding(auto) var<texels> found_hits: array<Found>;
@group(1) @binding(auto) var<table> materials: array<Material>;

struct Hit {
    v: vec3f,
    corners: array<Vertex, 3>,
    weights: vec3f,
    centroid: vec3f,
    point: SurfacePoint,
    sampled: MaterialSample,
    // How far from the triangle a ray must start.
    clearance: f32,
    traits: u32,
    emissive_scale: f32,
    // The solids that a path would be within if it went through.
    media_beyond: vec4u,
    // From the light here to that which the camera would see.
    radiance_scale: f32,
}

// It is traced if `estimate_direct_light` or the like has set it.
var<private> next_shadow_ray: ShadowRay;

// The change of the weights over two steps across the ray, where they fall on the triangle's plane.
fn weight_steps(corners: array<Vertex, 3>, v: vec3f, width: f32) -> mat2x3f {
    let first = corners[1].position - corners[0].position;
    let second = corners[2].position - corners[0].position;
    let normal = cross(safe_normalize(first), second);
    let across = safe_normalize(cross(normal, v) + 1e-6 * length(normal) * any_perpendicular(v));
    let steps = mat2x3f(across, cross(across, v)) * (width / (dot(normal, v) * length(first)));
    let rates = mat2x2f(cross(second, v) * steps, cross(v, first) * steps);
    let most = vec2f(1e6);
    let limited = transpose(mat2x2f(clamp(rates[0], -most, most), clamp(rates[1], -most, most)));
    return mat2x3f(vec3f(-1.0, 1.0, 0.0), vec3f(-1.0, 0.0, 1.0)) * limited;
}

// A few roundings of the largest coordinates along each of the mesh's axes, as far as those reach along the normal.
// A sliver's plane is less sure than its corners.
fn clearance_of(corners: array<Vertex, 3>, placement: Placement, normal: vec3f) -> f32 {
    let rows = mat3x4f(placement.row_x, placement.row_y, placement.row_z);
    let columns = transpose(rows);
    let extent = max(max(abs(corners[0].position), abs(corners[1].position)), abs(corners[2].position))
        + abs(columns[3]);
    let axes = mat3x3f(safe_normalize(columns[0]), safe_normalize(columns[1]), safe_normalize(columns[2]));
    let spread = mat3x3f(abs(axes[0]), abs(axes[1]), abs(axes[2])) * abs(normal * axes);
    let first = safe_normalize(corners[1].position - corners[0].position);
    let sine = length(cross(first, safe_normalize(corners[2].position - corners[0].position)));
    return dot(max(spread, abs(normal)), extent) * (1e-6 + 1e-7 / max(sine, 1e-3));
}

// Takes the path to its hit, through the medium that it is in.
fn pass_medium(found: Found, entry: u32, enters: bool) -> vec4u {
    var beyond = path.media;
    if HAS_VOLUME {
        path.media = before_crossing(path.media, entry, enters);
        beyond = after_crossing(path.media, entry, enters);
        if found.twin != NOTHING {
            beyond = after_crossing(beyond, surfaces_at(found.twin / 2u).medium, found.twin % 2u == 1u);
        }
    }
    if HAS_SOLIDS { path.throughput *= exp(-medium_within(path.media).absorption * found.distance); }
    return beyond;
}

// From its place among those of this kind. It loads the path too.
fn hit_at(rank: u32) -> Hit {
    let listed = listed_at(span.kind, rank);
    let found = found_hits_at(listed.slot);
    path = paths_at(listed.slot);
    path.state &= ~(BEFORE_OVERLAY | PENDING_IS_SEEN);
    path.state |= listed.state;
    path.throughput *= listed.kept;
    path.width += path.spread * found.distance;
    path.pending_matte = vec3f(0.0);
    path.pending_glossy = vec3f(0.0);
    path.pending_catch = 0u;

    let surface = surfaces_at(found.surface);
    let placement = surface.placement[0];
    let corners = read_hit(surface.part[0], placement, found.triangle, path.origin + path.direction * found.distance);
    let v = -path.direction;
    let weights = vec3f(1.0 - found.weights.x - found.weights.y, found.weights);
    let steps = weight_steps(corners, v, path.width);
    let point = point_of_triangle(corners, placement, mat3x3f(weights, steps[0], steps[1]), v);
    var centroid = point.position;
    if FLAT { centroid = world_position(placement, pool_vec3(surface.part[0].centroid, found.triangle)); }
    let beyond = pass_medium(found, surface.medium, point.side > 0.0);
    return Hit(
        v, corners, weights, centroid, point, sample_material_once(materials_at(point.material), point),
        clearance_of(corners, placement, point.face_normal), surface.traits, surface.emissive_scale, beyond,
        radiance_scale(medium_within(path.media)),
    );
}

fn receives(hit: Hit) -> bool {
    return (hit.traits & RECEIVES_SHADOWS) != 0u;
}

fn spawn_point_of(hit: Hit) -> SpawnPoint {
    let point = hit.point;
    let origin = point.position + point.face_normal * hit.clearance;
    return SpawnPoint(origin, seen_normal(point), point.face_normal, max(point.sagitta, 0.0), NORMAL_TEXTURE);
}

// From the side of the triangle that `direction` leaves by.
fn go_on(hit: Hit, direction: vec3f) {
    let side = select(-1.0, 1.0, dot(direction, hit.point.face_normal) > 0.0);
    path.origin = hit.point.position + hit.point.face_normal * (side * hit.clearance);
    path.direction = direction;
}

// Every listed path must be handed on, even one that has ended.
fn hand_on(rank: u32) {
    next_paths_store(span.first + rank, path);
    cast_shadow_ray(span.first + rank, next_shadow_ray);
}

// Tells the denoiser where the surface that is seen lies.
fn add_guide(hit: Hit, normal: vec3f, weight: f32) {
    if has(UNSCATTERED) && weight > 0.0 {
        // Both sides of a translucent surface are one surface to the denoiser.
        let far_side = TRANSLUCENT && dot(hit.point.face_normal, path.direction) > 0.0;
        path_sums[path.index].position += vec4f(hit.point.position, 1.0) * weight;
        path_sums[path.index].normal += select(normal, -normal, far_side) * weight;
    }
}

// Fog lies between the camera and what that sees directly.
fn unfogged_share(hit: Hit) -> f32 {
    return select(1.0, through_fog(hit.point.position), has(SEES_BACKGROUND));
}

// What the surface gives off toward the path, less the share that shadow rays find. Those see its texture unfiltered,
// and the two must agree.
fn own_light(hit: Hit) -> vec3f {
    let sharp = emission(hit.point, sample_material_sharply(hit.sampled.material, hit.point), hit.v);
    let emitted = select(sharp, emission(hit.point, hit.sampled, hit.v), has(UNSCATTERED));
    let way = scattered_at() - hit.point.position;
    let cosine = abs(dot(hit.point.face_normal, safe_normalize(way)));
    let pdf = emitter_pdf(brightest_of(sharp) * hit.emissive_scale, way, cosine);
    return emitted * (path_weight(pdf) * hit.radiance_scale * f32(hit.point.side * DRAWN_SIDE >= 0.0));
}
