// A fragment's radiance toward the viewer. Each file in shading/modes/ is one way to choose the points that
// are lit, and defines:
//   prepare_shading(&at)                   its part in the vertex stage
//   shaded(at, point, sampled, sample)     the light that the fragment reflects, and a factor for its alpha
#include "camera.wgsl"
#include "lighting/terms.wgsl"
#include "raster/coverage.wgsl"
#include SHADING_MODE
#if SEE_THROUGH
#include "shading/glass.wgsl"
#endif

struct Shaded {
    radiance: vec3f,
    alpha: f32,
    // A bit for each sample that is not cut out.
    samples: u32,
    // Of glass: what it lets through, and by how many pixels it shifts and blurs that.
    transmittance: vec3f,
    shift: vec2f,
    blur: f32,
    dispersion: f32,
}

@vertex
fn vertex(in: VertexInput) -> Varyings {
    var at = vertex_stage(in);
    prepare_shading(&at);
    return to_varyings(at);
}

fn shade_fragment(at: Interpolants, front_facing: bool, sample: u32) -> Shaded {
    let point = point_of_fragment(at.vertex, at.material, select(1.0, -1.0, TWO_SIDED && !front_facing));
    let sampled = sample_material(material_of(at), point);
    let lit = shaded(at, point, sampled, sample);
    let samples = select(0u, kept_samples(at, sampled), lit.a > 0.0);
    let emitted = as_term(EMISSION_TERM, emission(point, sampled, to_viewer(point.position)));
    let radiance = select(fogged(emitted + lit.rgb, point.position), emitted + lit.rgb, SPLITS_TERMS);
    var result = Shaded(radiance, coverage(sampled) * lit.a, samples, vec3f(0.0), vec2f(0.0), 0.0, 0.0);
#if SEE_THROUGH
    look_through(&result, at, point, sampled);
#endif
    return result;
}
