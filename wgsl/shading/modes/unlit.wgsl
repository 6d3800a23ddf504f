// Unlit materials, and points and lines.

fn prepare_shading(at: ptr<function, Interpolants>) {}

fn shaded(at: Interpolants, point: SurfacePoint, sampled: MaterialSample, sample: u32) -> vec4f {
    return vec4f(as_term(EMISSION_TERM, base_color(surface_at(point, sampled).material)), 1.0);
}
