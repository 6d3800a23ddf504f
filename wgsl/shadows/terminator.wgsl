// A normal map lights bumps beyond a curved surface's terminator, where its facets' shadows begin in teeth.

// The cosine, about 9° from the terminator, at which the light is whole again.
const TERMINATOR_WIDTH = 0.15;

fn faded_at_terminator(n_dot_l: f32, curved_and_bumpy: bool) -> f32 {
    return select(1.0, smoothstep(0.0, TERMINATOR_WIDTH, n_dot_l), curved_and_bumpy);
}

// How much of its sagitta a point is lifted by, toward the smooth surface. Otherwise the facets that already
// face away from the light would show as teeth (Hanika 2021).
fn terminator_lift(n_dot_l: f32) -> f32 {
    return saturate(1.0 - 2.0 * n_dot_l);
}
