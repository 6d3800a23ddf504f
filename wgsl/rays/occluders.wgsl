// What a surface stops of a ray that crosses it.
#if OWN_ALPHAS
// Glass, and surfaces whose alpha comes from textures or colours.
#include "geometry/surface_point.wgsl"
#include "material/surface.wgsl"

@group(1) @binding(auto) var<storage, read> materials: array<Material>;

fn occluder_at(instance: u32, opacity: f32, triangle: u32, weights: vec3f, direction: vec3f) -> Occluder {
    let part = instances[instance].part[0];
    let corners = array(read_corner(part, triangle, 0u), read_corner(part, triangle, 1u),
        read_corner(part, triangle, 2u));
    var point = point_at_vertex(weighted(corners, weights), instances[instance].material, 1.0);
    let rows = mat3x3f(instances[instance].row_x.xyz, instances[instance].row_y.xyz, instances[instance].row_z.xyz);
    let normal = rows * (seen_normal(point) / instances[instance].grid_scale);
    let stretch = 1.0 / max(length(normal), 1e-30);
    point.scale *= stretch;
    let sampled = sample_material_sharply(materials[point.material], point);
    var occluder = Occluder(coverage(sampled) * f32(!is_cut_out(sampled)), vec3f(0.0), false);
#if TRANSMITS
    let m = surface_at(point, sampled).material;
    occluder.bends = !is_clear_sheet(m);
    occluder.through = passed_straight(m, select(abs(dot(normal, direction)) * stretch, 1.0, occluder.bends));
#endif
    return occluder;
}
#else
// Surfaces with one opacity all over.

fn occluder_at(instance: u32, opacity: f32, triangle: u32, weights: vec3f, direction: vec3f) -> Occluder {
    return Occluder(opacity, vec3f(0.0), false);
}
#endif
