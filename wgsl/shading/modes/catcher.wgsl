// A shadow catcher is black, with the share of light that shadows take from it as its alpha.
#include "lighting/radiance.wgsl"
#include "output/veil.wgsl"
#include "shading/fragment_shadows.wgsl"

fn prepare_shading(at: ptr<function, Interpolants>) {
    prepare_shadows(at);
}

fn shaded(at: Interpolants, point: SurfacePoint, sampled: MaterialSample, sample: u32) -> vec4f {
    let surface = surface_at(point, sampled);
    var visibility = fragment_visibility(at, point, 0.0, sample);
    var all_of_it = unshadowed();
    let whole = luminance(reflected_radiance(surface, to_viewer(point.position), &all_of_it));
    let lost = whole - luminance(reflected_radiance(surface, to_viewer(point.position), &visibility));
    let alpha = sampled.material.strength * saturate(lost / max(whole, 1e-30));
    return vec4f(0.0, 0.0, 0.0, without_veil(alpha, at.clip.xy));
}
