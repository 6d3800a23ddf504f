// The shadow source of a surface that receives none. Each source defines these two functions.
#include "lighting/visibility.wgsl"

fn prepare_shadows(at: ptr<function, Interpolants>) {}

fn fragment_visibility(at: Interpolants, point: SurfacePoint, alpha: f32, sample: u32) -> Visibility {
    return unshadowed();
}
