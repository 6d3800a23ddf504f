// How much of each shadow-casting light reaches a point.

struct Visibility {
    shares: array<f32, max(SHADOW_COUNT, 1)>,
}

// `shadow` is a light's index among the shadows, or negative if it casts none.
fn visible_share(visibility: ptr<function, Visibility>, shadow: i32) -> f32 {
    if SHADOW_COUNT == 0 { return 1.0; }
    return select(1.0, (*visibility).shares[max(shadow, 0)], shadow >= 0);
}
