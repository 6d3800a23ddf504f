// What the triangle that a walk has come to stops of its ray.

struct Occluder {
    coverage: f32,
    // What gets through the covered share, and whether that is really turned or scattered.
    through: vec3f,
    bends: bool,
}

#if ASKS_MATERIAL
// Glass, and surfaces whose alpha comes from textures or colours.
#include "geometry/marks.wgsl"
#include "material/surface.wgsl"
#include "rays/surfaces.wgsl"

@group(1) @binding(auto) var<table> materials: array<Material>;

fn occluder_at(crossing: Crossing) -> Occluder {
    let weights = weights_of(crossing.sides);
    let position = ray.origin + ray.direction * crossing.distance;
    let surface = surfaces_at(walk.instance.surface);
    let corners = read_hit(surface.part[0], surface.placement[0], walk.triangle, position);
    let point = point_at_vertex(weighted(corners, weights), surface.placement[0].material, 1.0);
    let sampled = sample_material_sharply(materials_at(point.material), point);
    var occluder = Occluder(coverage(sampled) * f32(!is_cut_out(sampled)), vec3f(0.0), false);
#if TRANSMITS
    let m = surface_at(point, sampled).material;
    occluder.bends = !is_clear_sheet(m);
    occluder.through = passed_straight(m, select(abs(dot(seen_normal(point), ray.direction)), 1.0, occluder.bends));
    if VOLUME_INSIDE && FOLLOWS_MEDIA {
        // Only the surface's tint: path_tracing/through_solids.wgsl takes what is reflected and absorbed.
        let reflected = brightest_of(base_fresnel(m, 1.0, 0.0).dielectric);
        occluder.through = transmittance(m, vec3f(0.0, 0.0, 1.0)) / max(1.0 - reflected, 1e-6);
        if crossing.facing < 0.0 { occluder.through = vec3f(f32(!is_opaque_patch(m))); }
    }
#endif
    return occluder;
}
#else
// Surfaces with one opacity all over.

fn occluder_at(crossing: Crossing) -> Occluder {
    return Occluder(select(1.0, instance_opacity(), ANY_BLENDED), vec3f(0.0), false);
}
#endif
