// How a fragment of glass changes what is behind it, without tracing: a ray is bent once, and goes on for the
// material's thickness.
#include "camera.wgsl"
#include "raster/projection.wgsl"

// The blur's radius for an α of 1, in heights of the picture. It is right for a scene that lies a fifth
// further from the camera than the glass does.
const WIDEST_BLUR = 0.17;

struct Passage {
    distance: f32,
    // From the entry to the exit, in pixels.
    shift: vec2f,
}

fn passage_through(surface: Surface, v: vec3f, index_ratio: f32) -> Passage {
    let inside = refract(-v, vec3f(0.0, 0.0, 1.0), index_ratio);
    // A slanted way through a slab is longer. Through a rounded shape it is not.
    let thickness = select(0.0, surface.material.thickness, VOLUME_INSIDE);
    let distance = thickness / select(1.0, max(-inside.z, 0.1), FLAT_FACED);
    let entry = camera.clip_from_world * vec4f(surface.position, 1.0);
    let exit = entry + camera.clip_from_world * vec4f(surface.basis * inside * distance, 0.0);
    return Passage(distance, clamp(pixel_from_clip(exit) - pixel_from_clip(entry), -camera.size, camera.size));
}

fn look_through(glass: ptr<function, Shaded>, at: Interpolants, found: SurfacePoint, sampled: MaterialSample) {
    var point = found;
    if !FLAT { point.normal = centre_or_centroid(point.normal, at.covered_normal, at.covered_one); }
    let surface = surface_at(point, sampled);
    let m = surface.material;
    let v = seen_from(surface, to_viewer(point.position));
    let green = passage_through(surface, v, index_ratio(m));
    (*glass).transmittance = transmittance(m, v) * unabsorbed(m, green.distance);
    (*glass).shift = green.shift;
    (*glass).blur = WIDEST_BLUR * camera.size.y * transmitted_alpha(m);
    if DISPERSIVE {
        // KHR_materials_dispersion: the value is 20 over Abbe's number.
        let half_spread = 0.025 * m.dispersion * (m.ior - 1.0);
        let blue = passage_through(surface, v, 1.0 / max(m.ior + half_spread, 1.0)).shift;
        let red = passage_through(surface, v, 1.0 / max(m.ior - half_spread, 1.0)).shift;
        (*glass).dispersion = 0.5 * dot(blue - red, green.shift) / max(dot(green.shift, green.shift), 1e-6);
    }
    // What shows through has its fog already.
    if !SPLITS_TERMS { (*glass).radiance -= fogged(vec3f(0.0), point.position) * (*glass).transmittance; }
}
