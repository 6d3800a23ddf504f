// Gouraud shading in the vertex stage, for surfaces with neither textures nor shadows.
#include "lighting/radiance.wgsl"

fn vertex_light(at: Interpolants, side: f32) -> vec3f {
    let point = point_at_vertex(at.vertex, at.material, side);
    var visibility = unshadowed();
    let surface = surface_at(point, sample_material(material_of(at), point));
    return reflected_radiance(surface, to_viewer(point.position), &visibility);
}

fn prepare_shading(at: ptr<function, Interpolants>) {
    (*at).light[0] = vertex_light(*at, 1.0);
#if TWO_SIDED
    (*at).light[1] = vertex_light(*at, -1.0);
#endif
    (*at).covered_light = (*at).light;
}

fn shaded(at: Interpolants, point: SurfacePoint, sampled: MaterialSample, sample: u32) -> vec4f {
    let light = select(at.light[0], at.light[1], point.side < 0.0);
    let covered = select(at.covered_light[0], at.covered_light[1], point.side < 0.0);
    return vec4f(max(centre_or_centroid(light, covered, at.covered_one), vec3f(0.0)), 1.0);
}
