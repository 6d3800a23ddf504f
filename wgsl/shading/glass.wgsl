// How a fragment of glass changes what is behind it, without tracing: a ray is bent once, and goes on for the
// material's thickness.
#include "output/fog.wgsl"
#include "raster/samples.wgsl"

// The blur's radius for an α of 1, in heights of the picture. It is right for a scene that lies a fifth
// further from the camera than the glass does.
const WIDEST_BLUR = 0.17;

fn look_through(glass: ptr<function, Shaded>, at: Interpolants, found: SurfacePoint, sampled: MaterialSample) {
    var point = found;
    if !FLAT { point.normal = centre_or_centroid(point.normal, at.covered_normal, at.covered_one); }
    let surface = surface_at(point, sampled);
    let m = surface.material;
    let v = seen_from(surface, to_viewer(point.position));
    let inside = refract(-v, vec3f(0.0, 0.0, 1.0), index_ratio(m));
    // A slanted way through a slab is longer. Through a rounded shape it is not.
    let distance = select(0.0, m.thickness, VOLUME_INSIDE) / select(1.0, max(-inside.z, 0.1), FLAT_FACED);
    let entry = camera.clip_from_world * vec4f(point.position, 1.0);
    let exit = entry + camera.clip_from_world * vec4f(surface.basis * inside * distance, 0.0);
    (*glass).transmittance = transmittance(m, v) * unabsorbed(m, distance);
    (*glass).shift = clamp(pixel_from_clip(exit) - pixel_from_clip(entry), -camera.size, camera.size);
    (*glass).blur = WIDEST_BLUR * camera.size.y * transmitted_alpha(m);
    // What shows through has its fog already.
    (*glass).radiance -= fogged(vec3f(0.0), point.position) * (*glass).transmittance;
}
