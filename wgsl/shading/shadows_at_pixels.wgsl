// The shadow source for any techniques: each fragment looks its own point up.
#include "shading/pixel_visibility.wgsl"

fn prepare_shadows(at: ptr<function, Interpolants>) {}

fn fragment_visibility(at: Interpolants, point: SurfacePoint, alpha: f32, sample: u32) -> Visibility {
    return visibility_in_pixel(point, alpha, at.clip.xy, sample);
}
