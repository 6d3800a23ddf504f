// The shadows on a point that is seen in a pixel, by any techniques.
#include "geometry/surface_point.wgsl"
#include "lighting/visibility.wgsl"
#if SHADOW_COUNT
#include "shadows/receive.wgsl"
#endif
#if TRACED_COUNT
#include "shadows/traced/look_up.wgsl"
#endif

fn visibility_in_pixel(point: SurfacePoint, alpha: f32, pixel: vec2f, sample: u32) -> Visibility {
    var visibility: Visibility;
#if SHADOW_COUNT
    visibility = visibility_at(receiver_of(point, alpha, pixel, sample));
#endif
#if TRACED_COUNT
    look_up_traced(point, vec2u(pixel), &visibility);
#endif
    return visibility;
}
