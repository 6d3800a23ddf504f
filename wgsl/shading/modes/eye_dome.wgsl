// Eye-dome lighting (Boucheny 2009): a point is darkened by how far its neighbours in the picture stand before it.

@group(0) @binding(auto) var point_depths: UnfilteredTexture;

// What is left of a point is e to the minus this, times the mean slope up to its neighbours.
const EYE_DOME_STRENGTH = 0.9;
// So that the far side of a gap gets an outline, and does not turn black.
const STEEPEST_SLOPE = 4.0;

fn prepare_shading(at: ptr<function, Interpolants>) {}

fn shaded(at: Interpolants, point: SurfacePoint, sampled: MaterialSample, sample: u32) -> vec4f {
    let depth = view_depth(point.position);
    let radius = max(drawn_part.pixels, 1.5) * camera.pixel_ratio;
    var slopes = 0.0;
    for (var step = 0; step < 8; step++) {
        let angle = f32(step) * (PI / 4.0);
        let pixel = clamp(at.clip.xy + radius * vec2f(cos(angle), sin(angle)), vec2f(0.0), camera.size - 1.0);
        let other = textureLoad(point_depths, vec2u(pixel), 0).r;
        let slope = (depth - other) / (radius * pixel_size_at(point.position));
        slopes += select(clamp(slope, 0.0, STEEPEST_SLOPE), 0.0, other == 0.0);
    }
    let color = as_term(EMISSION_TERM, base_color(surface_at(point, sampled).material));
    return vec4f(color * exp(-EYE_DOME_STRENGTH * slopes / 8.0), 1.0);
}
