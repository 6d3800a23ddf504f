// Shades given points of one part's triangles, with no rasteriser.
#include "geometry/surface_point.wgsl"
#include "geometry/pool.wgsl"
#include "lighting/radiance.wgsl"

struct Hit {
    weights: mat3x3f,
    v: vec3f,
    triangle: u32,
}

@group(0) @binding(auto) var<storage, read> hits: array<Hit>;
@group(0) @binding(auto) var<storage, read_write> results: array<vec4f>;
@group(1) @binding(auto) var<uniform> part: Part;
@group(1) @binding(auto) var<storage, read> placements: array<Placement>;
@group(1) @binding(auto) var<storage, read> materials: array<Material>;

@compute @workgroup_size(1)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    let hit = hits[id.x];
    let point = point_of_triangle(read_triangle(part, placements[0], hit.triangle), placements[0], hit.weights, hit.v);
    let sampled = sample_material(materials[point.material], point);
    var visibility = unshadowed();
    results[id.x] = vec4f(emission(point, sampled, hit.v) + reflected_radiance(surface_at(point, sampled), hit.v, &visibility), 1.0);
}
