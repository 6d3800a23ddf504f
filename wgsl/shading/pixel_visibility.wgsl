// The shadows on a point that is seen in a pixel, by any techniques.
#include "geometry/surface_point.wgsl"
#include "lighting/visibility.wgsl"
#if SHADOW_COUNT
#include "shadows/receive.wgsl"
#endif
#if RAY_SHADOW_COUNT
#include "shadows/rays/look_up.wgsl"
#endif

fn visibility_in_pixel(point: SurfacePoint, alpha: f32, pixel: vec2f, sample: u32) -> Visibility {
    var visibility: Visibility;
#if SHADOW_COUNT
    visibility = visibility_at(receiver_of(point, alpha, pixel, sample));
#endif
#if RAY_SHADOW_COUNT
    look_up_ray_shadows(point, vec2u(pixel), &visibility);
#endif
    return visibility;
}
