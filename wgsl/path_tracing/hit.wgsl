// From what a path met to a point to shade. A kernel that includes this serves one kind of material.
#include "geometry/surface_point.wgsl"
#include "geometry/pool.wgsl"
#include "material/surface.wgsl"
#include "camera.wgsl"
#include "rays/list.wgsl"
#include "rays/shadow_ray.wgsl"
#include "path_tracing/path.wgsl"
#include "path_tracing/surfaces.wgsl"

@group(1) @binding(auto) var<storage, read> materials: array<Material>;

struct Hit {
    // The path's number, and its place in the list, which is that of its shadow ray.
    index: u32,
    slot: u32,
    state: u32,
    key: u32,
    throughput: vec3f,
    // From where the path's direction was chosen.
    distance: f32,
    v: vec3f,
    width: f32,
    corners: array<Vertex, 3>,
    weights: vec3f,
    centroid: vec3f,
    point: SurfacePoint,
    sampled: MaterialSample,
    // How far from the triangle a ray must start.
    clearance: f32,
    receives: bool,
    emissive_pdf: f32,
}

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

fn hit_at(slot: u32) -> Hit {
    let index = listed[slot];
    let surface = surfaces[paths[index].surface];
    let placement = surface.placement[0];
    let triangle = paths[index].triangle;
    let corners = read_triangle(surface.part[0], placement, triangle);
    let v = -paths[index].direction;
    let weights = vec3f(1.0 - dot(paths[index].weights, vec2f(1.0)), paths[index].weights);
    let width = paths[index].width + paths[index].spread * paths[index].t_max;
    let steps = weight_steps(corners, v, width);
    let point = point_of_triangle(corners, placement, mat3x3f(weights, steps[0], steps[1]), v);
    var centroid = point.position;
    if FLAT { centroid = world_position(placement, pool_vec3(surface.part[0].centroid, triangle)); }
    // A few roundings of the largest coordinates, here and in the mesh's own space.
    let extent = max(max(abs(corners[0].position), abs(corners[1].position)), abs(corners[2].position));
    let offset = abs(vec3f(placement.row_x.w, placement.row_y.w, placement.row_z.w));
    let from_eye = distance(point.position, lens_centre(point.position));
    let clearance = 1e-6 * dot(abs(point.face_normal), extent + offset) + 1e-5 * from_eye;
    return Hit(
        index, slot, paths[index].state, paths[index].key, paths[index].throughput,
        paths[index].travelled + paths[index].t_max, v, width, corners, weights, centroid, point,
        sample_material(materials[point.material], point), clearance, surface.receives != 0u, surface.emissive_pdf,
    );
}

// The eye, or for a parallel projection a point as far away as the picture is high.
fn lens_centre(position: vec3f) -> vec3f {
    return select(position + camera.eye.xyz * (camera.pixel_size * camera.size.y), camera.eye.xyz, PERSPECTIVE);
}

fn spawn_point_of(hit: Hit) -> SpawnPoint {
    let point = hit.point;
    let origin = point.position + point.face_normal * hit.clearance;
    return SpawnPoint(origin, seen_normal(point), point.face_normal, max(point.sagitta, 0.0), NORMAL_TEXTURE);
}

// Ends the path, unless `go_on` follows.
fn stop(hit: Hit) {
    paths[hit.index].t_max = 0.0;
    paths[hit.index].surface = NOTHING;
    paths[hit.index].pending.strength = 0.0;
    paths[hit.index].pending.excess_weight = 0.0;
    rays[hit.slot].passing = 0u;
}

// On the side of the triangle that `direction` leaves by.
fn go_on(hit: Hit, direction: vec3f, state: u32, throughput: vec3f) {
    let side = select(-1.0, 1.0, dot(direction, hit.point.face_normal) > 0.0);
    paths[hit.index].origin = hit.point.position + hit.point.face_normal * (side * hit.clearance);
    paths[hit.index].t_max = FAR_AWAY;
    paths[hit.index].direction = direction;
    paths[hit.index].state = state;
    paths[hit.index].throughput = throughput;
    paths[hit.index].width = hit.width;
}

fn bring_from(hit: Hit, light: vec3f) {
    bring(hit.index, hit.state, paths[hit.index].matte_share, hit.throughput * light);
}

// Tells the denoiser where the surface that is seen lies.
fn add_guide(hit: Hit, normal: vec3f, weight: f32) {
    if has(hit.state, UNSCATTERED) && weight > 0.0 {
        // Both sides of a translucent surface are one surface to the denoiser.
        let far_side = TRANSLUCENT && dot(hit.point.face_normal, paths[hit.index].direction) > 0.0;
        paths[hit.index].sums.position += vec4f(hit.point.position, 1.0) * weight;
        paths[hit.index].sums.normal += select(normal, -normal, far_side) * weight;
    }
}

// Fog lies between the camera and what that sees directly.
fn unfogged_share(hit: Hit) -> f32 {
    return select(1.0, through_fog(hit.point.position), has(hit.state, SEES_BACKGROUND));
}

// What the surface gives off toward the path, less the share that shadow rays find.
fn own_light(hit: Hit) -> vec3f {
    let cosine = max(dot(hit.point.face_normal, hit.v), 1e-9);
    let share = power_heuristic(paths[hit.index].pdf, hit.emissive_pdf * hit.distance * hit.distance / cosine);
    return emission(hit.point, hit.sampled, hit.v) * (share * f32(hit.point.side * DRAWN_SIDE >= 0.0));
}
