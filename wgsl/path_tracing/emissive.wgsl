// Chooses a point of an emissive surface for each path, by power. One dispatch serves one kind of material,
// and the paths whose choice falls on that.
#include "geometry/clipping.wgsl"
#include "geometry/surface_point.wgsl"
#include "geometry/pool.wgsl"
#include "material/surface.wgsl"
#include "rays/list.wgsl"
#include "path_tracing/path.wgsl"
#include "path_tracing/surfaces.wgsl"
#include EMISSIVE_INSTANCE_STRUCT

@group(1) @binding(auto) var<storage, read> materials: array<Material>;
@group(1) @binding(auto) var<storage, read> emitters: array<EmissiveInstance>;
// Runs that each rise from 0 to 1: for each triangle of a part, the share of the area before it.
@group(1) @binding(auto) var<storage, read> area_shares: array<f32>;

fn instance_at(u: f32) -> EmissiveInstance {
    var low = 0u;
    var high = arrayLength(&emitters);
    loop {
        let middle = (low + high) / 2u;
        if emitters[middle].start <= u { low = middle; } else { high = middle; }
        if high - low <= 1u { break; }
    }
    return emitters[low];
}

fn share_at(first: u32, count: u32, u: f32) -> u32 {
    var low = first;
    var high = first + count;
    loop {
        let middle = (low + high) / 2u;
        if area_shares[middle] <= u { low = middle; } else { high = middle; }
        if high - low <= 1u { break; }
    }
    return low;
}

@compute @workgroup_size(64)
fn choose(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.end { return; }
    let index = listed[id.x];
    let choice = random_point(paths[index].key, FOR_EMITTER).x;
    let instance = instance_at(choice);
    if choice < instance.start || choice >= instance.end { return; }

    let u = random_point(paths[index].key, FOR_EMISSIVE_POINT);
    let slot = share_at(instance.first_share, instance.triangles, u.x);
    let share = area_shares[slot + 1u] - area_shares[slot];
    let along = sqrt(saturate((u.x - area_shares[slot]) / share));
    let surface = surfaces[instance.surface];
    let corners = read_triangle(surface.part[0], surface.placement[0], slot - instance.first_share);
    let weights = vec3f(1.0 - along, along * u.y, along * (1.0 - u.y));
    let lit_position = paths[index].origin + paths[index].direction * paths[index].t_max;
    let v = safe_normalize(lit_position - weighted(corners, weights).position);
    let point = point_of_triangle(corners, surface.placement[0], mat3x3f(weights, vec3f(0.0), vec3f(0.0)), v);
    let sampled = sample_material_sharply(materials[point.material], point);
    let first_edge = corners[1].position - corners[0].position;
    let area = 0.5 * length(cross(first_edge, corners[2].position - corners[0].position));
    let emits = !is_cut_out(sampled) && !is_clipped(point.position) && point.side * DRAWN_SIDE >= 0.0;
    let there = coverage(sampled) * f32(emits);
    let radiance = emission(point, sampled, v) * (there * area / (share * (instance.end - instance.start)));
    let normal = pack_direction(point.face_normal);
    paths[index].emissive_point = EmissivePoint(point.position, surface.emissive_pdf, radiance, normal);
}
