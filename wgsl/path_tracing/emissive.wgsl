// Works out the light of the points that stand for the emissive surfaces. One dispatch serves one kind of material.
#include "color/packing.wgsl"
#include "geometry/clipping.wgsl"
#include "geometry/surface_point.wgsl"
#include "geometry/pool.wgsl"
#include "material/surface.wgsl"
#include "rays/surfaces.wgsl"
#include EMISSIVE_POINT_STRUCT
#include EMISSIVE_SEED_STRUCT

@group(0) @binding(auto) var<texels, write> emissive_points: array<EmissivePoint>;
@group(1) @binding(auto) var<table> materials: array<Material>;
// A whole number of workgroups.
@group(1) @binding(auto) var<table> seeds: array<EmissiveSeed>;

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    let seed = seeds_at(id.x);
    let surface = surfaces_at(seed.surface);
    let corners = read_triangle(surface.part[0], surface.placement[0], seed.triangle);
    let weights = mat3x3f(vec3f(1.0 - seed.weights.x - seed.weights.y, seed.weights), vec3f(0.0), vec3f(0.0));
    let span = cross(corners[1].position - corners[0].position, corners[2].position - corners[0].position);
    let side = sign(surface.placement[0].inverse_scale) * select(1.0, -1.0, DRAWN_SIDE < 0);
    let point = point_of_triangle(corners, surface.placement[0], weights, safe_normalize(span) * side);
    let sampled = sample_material_sharply(materials_at(point.material), point);
    let radiance = emission(point, sampled, point.face_normal);
    let there = coverage(sampled) * f32(!is_cut_out(sampled) && !is_clipped(point.position));
    let pdf = brightest_of(radiance) * surface.emissive_scale * select(1.0, -1.0, DRAWN_SIDE == 0);
    let power = radiance * (there * seed.share * 0.5 * length(span));
    emissive_points_store(seed.place, EmissivePoint(point.position, pack_direction(point.face_normal), power, pdf));
}
