// The shadow source for any techniques: each fragment looks its own point up.
#include "lighting/visibility.wgsl"
#if SHADOW_COUNT
#include "shadows/receive.wgsl"
#endif
#if TRACED_COUNT
#include "shadows/traced/look_up.wgsl"
#endif

fn prepare_shadows(at: ptr<function, Interpolants>) {}

fn fragment_visibility(at: Interpolants, point: SurfacePoint, alpha: f32, sample: u32) -> Visibility {
    var visibility: Visibility;
#if SHADOW_COUNT
    visibility = visibility_at(receiver_of(point, alpha, at.clip.xy, sample));
#endif
#if TRACED_COUNT
    look_up_traced(point, vec2u(at.clip.xy), &visibility);
#endif
    return visibility;
}
