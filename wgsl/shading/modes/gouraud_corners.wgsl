// Gouraud shading with textures or shadows. Those vary per pixel and act on each light apart, so the
// pixel lights its triangle's three corners itself, and interpolates.
#include "lighting/radiance.wgsl"
#include "shading/fragment_shadows.wgsl"

fn prepare_shading(at: ptr<function, Interpolants>) {}

fn corner_light(
    corner: Vertex, pixel: SurfacePoint, sampled: MaterialSample, visibility: ptr<function, Visibility>,
) -> vec3f {
    var point = point_at_vertex(corner, pixel.material, pixel.side);
    if VERTEX_VALUES || FACE_VALUES { point.color = pixel.color; }
    point.tangent = pixel.tangent;
    point.scale = pixel.scale;
    return reflected_radiance(surface_at(point, sampled), to_viewer(point.position), visibility);
}

fn shaded(at: Interpolants, found: SurfacePoint, sampled: MaterialSample, sample: u32) -> vec4f {
    // A pixel's centre can lie far outside a thin triangle that covers one of its samples.
    let limited = max(at.weights, vec3f(-0.25));
    let weights = limited / dot(limited, vec3f(1.0));
    var point = found;
    point.normal = mat3x3f(at.corners[0].normal, at.corners[1].normal, at.corners[2].normal) * weights;
    var visibility = fragment_visibility(at, point, shadow_opacity(point, sampled), sample);
    let lights = mat3x3f(
        corner_light(at.corners[0], point, sampled, &visibility),
        corner_light(at.corners[1], point, sampled, &visibility),
        corner_light(at.corners[2], point, sampled, &visibility),
    );
    return vec4f(max(lights * weights, vec3f(0.0)), 1.0);
}
