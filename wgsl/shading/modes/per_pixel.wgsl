// Phong shading lights each pixel's own point. Flat shading lights the face's centroid, with the face's normal.
#include "lighting/radiance.wgsl"
#include "shading/fragment_shadows.wgsl"

fn prepare_shading(at: ptr<function, Interpolants>) {
    prepare_shadows(at);
}

fn shaded(at: Interpolants, found: SurfacePoint, sampled: MaterialSample, sample: u32) -> vec4f {
    var point = found;
    if !FLAT { point.normal = centre_or_centroid(point.normal, at.covered_normal, at.covered_one); }
    var visibility = fragment_visibility(at, point, shadow_opacity(point, sampled), sample);
    if FLAT { point.position = at.centroid; }
    return vec4f(reflected_radiance(surface_at(point, sampled), to_viewer(point.position), &visibility), 1.0);
}
