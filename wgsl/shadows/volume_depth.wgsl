// The depth that shadow volumes and their receivers write. With a stencil, only 24-bit depth is
// guaranteed, and a projection's own would spend nearly all of that just beyond the near plane.

// `share` is the distance beyond the near plane, as a share of the scene's depth.
fn stored_depth(share: f32) -> f32 {
    return sqrt(saturate(share));
}
