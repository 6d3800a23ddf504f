// Surfaces whose alpha comes from textures or colours.
#include "geometry/point_of_triangle.wgsl"
#include "material/surface.wgsl"

@group(1) @binding(auto) var<storage, read> materials: array<Material>;

fn let_through(instance: u32, opacity: f32, triangle: u32, weights: vec3f) -> vec3f {
    let part = instances[instance].part[0];
    let corners = array(read_corner(part, triangle, 0u), read_corner(part, triangle, 1u), read_corner(part, triangle, 2u));
    let point = point_at_vertex(weighted(corners, weights), instances[instance].material, 1.0);
    let sampled = sample_material(materials[point.material], point);
    return vec3f(select(1.0 - sampled.alpha, f32(sampled.alpha < sampled.material.alpha_cutoff), MASKED));
}
