// A fragment's ray-traced shadows: those of the receiver in its pixel that is most like it.
#include "geometry/surface_point.wgsl"
#include "lighting/visibility.wgsl"
#include "shadows/rays/receiver.wgsl"

// For each sheet: its points, and then each light's estimates.
@group(0) @binding(auto) var ray_shadows: texture_2d_array<u32>;

fn look_up_ray_shadows(point: SurfacePoint, pixel: vec2u, visibility: ptr<function, Visibility>) {
    let here = patch_at(point.position, seen_normal(point));
    let stride = i32(textureNumLayers(ray_shadows)) / RAY_SHEETS;
    var least = 1e29;
    var first = -1;
#for sheet in RAY_SHEETS
    if BLENDED == (${sheet} >= OPAQUE_SHEETS) {
        let apart = unlikeness(here, textureLoad(ray_shadows, pixel, ${sheet} * stride, 0));
        first = select(first, ${sheet} * stride + 1, apart < least);
        least = min(least, apart);
    }
#endfor
#for index in RAY_SHADOW_COUNT
    {
        let stored = textureLoad(ray_shadows, pixel, max(first, 0) + ${index}, 0);
        let found = unpack_estimate(select(vec4u(0xffffffffu), stored, first >= 0));
        (*visibility).by_rays[${index}] = Share(found.diffuse.rgb, found.specular.rgb);
    }
#endfor
}
