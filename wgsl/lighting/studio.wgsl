// The light of the `StudioLight`s.
#include "lighting/lights.wgsl"
#include "lights/split_sum.wgsl"
#include "lights/studio.wgsl"

fn studio_lighting(surface: Surface, v: vec3f, stand_in: Lobes, visibility: ptr<function, Visibility>) -> vec3f {
    let n = surface.basis[2];
    let r = dominant_direction(n, v, stand_in.roughness);
    let diffuse = studio_radiance((lighting.studio_from_world * vec4f(n, 0.0)).xyz, 1.0);
    let specular = studio_radiance((lighting.studio_from_world * vec4f(r, 0.0)).xyz, stand_in.roughness);
    return lobes_under(stand_in, diffuse, specular, summed_light(lighting.studio[0], visibility, surface.occlusion));
}
