// Glass, and surfaces whose alpha comes from textures or colours.
#include "geometry/point_of_triangle.wgsl"
#include "material/surface.wgsl"

@group(1) @binding(auto) var<storage, read> materials: array<Material>;

fn let_through(instance: u32, opacity: f32, triangle: u32, weights: vec3f) -> vec3f {
    let part = instances[instance].part[0];
    let corners = array(read_corner(part, triangle, 0u), read_corner(part, triangle, 1u), read_corner(part, triangle, 2u));
    var point = point_at_vertex(weighted(corners, weights), instances[instance].material, 1.0);
    let rows = mat3x3f(instances[instance].row_x.xyz, instances[instance].row_y.xyz, instances[instance].row_z.xyz);
    point.scale = 1.0 / max(length(rows * (seen_normal(point) / instances[instance].grid_scale)), 1e-30);
    let sampled = sample_material(materials[point.material], point);
    return select(light_let_through(point, sampled), vec3f(1.0), MASKED && sampled.alpha < sampled.material.alpha_cutoff);
}
