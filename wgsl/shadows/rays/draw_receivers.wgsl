// Draws one layer of receivers. It runs for each sample, so that each position is exactly on its triangle.
#include "raster/coverage.wgsl"
#include "raster/plain_vertex.wgsl"
#include "screen.wgsl"
#include "shadows/rays/receiver.wgsl"

#if OCCLUDERS
@group(0) @binding(auto) var opaque_depth: ScreenTexture;
#endif
#if PEELED
@group(0) @binding(auto) var nearer_depth: ScreenTexture;
#endif

struct Output {
    @location(0) low_point: vec4u,
    @location(1) high_point: vec4u,
    @location(2) low_rest: vec4u,
    @location(3) high_rest: vec4u,
    // Our own, so that the next layer's test repeats it exactly.
    @builtin(frag_depth) nearness: f32,
}

// Depths within this share of each other are one surface.
const SAME_DEPTH = 2e-5;

fn is_in_layer(nearness: f32, pixel: vec2u, sample: i32) -> bool {
    var inside = true;
#if OCCLUDERS
    inside &= nearness * (1.0 + 50.0 * SAME_DEPTH) >= textureLoad(opaque_depth, pixel, sample).r;
#endif
#if PEELED
    inside &= nearness * (1.0 + SAME_DEPTH) < textureLoad(nearer_depth, pixel, sample).r;
#endif
    return inside;
}

fn receiver_at(at: Interpolants, found: SurfacePoint, sampled: MaterialSample) -> RayReceiver {
    // Clear of a few roundings of the position, and of a neighbour that a snapped edge has reached under.
    let clearance = 5e-7 * dot(abs(found.face_normal), abs(at.magnitude)) + 0.02 * pixel_size_at(found.position);
    let surface = surface_at(found, sampled);
    let stand_in = lobes_toward(surface, to_viewer(found.position));
    let gloss = luminance(stand_in.specular_albedo);
    let normal = seen_normal(found);
    return RayReceiver(
        found.position + found.face_normal * clearance, normal, found.face_normal,
        select(normal, surface.basis[2], NORMAL_TEXTURE), max(found.sagitta, 0.0), stand_in.roughness,
        gloss / max(gloss + luminance(stand_in.diffuse_albedo), 1e-6), TRANSLUCENT,
    );
}

@fragment
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool, @builtin(sample_index) sample: u32) -> Output {
    let at = from_varyings(in);
    var point = point_of_fragment(at.vertex, at.material, select(1.0, -1.0, TWO_SIDED && !front_facing));
    let sampled = sample_material(material_of(at), point);
    let kept = kept_samples(at, sampled);
    // As in `centre_or_centroid`, the 1 undoes a driver's wrong w.
    point.position = at.at_sample.xyz / at.at_sample.w;
    point.normal = at.normal_at_sample / at.at_sample.w;
    // Scaled so that any distance fits between 0 and 1.
    let nearness = 1e-18 / (view_depth(point.position) + select(camera.parallel_eye, 0.0, is_perspective()));
    if (kept & (1u << sample)) == 0u || !is_in_layer(nearness, vec2u(at.clip.xy), i32(sample)) { discard; }
    let words = pack_receiver(receiver_at(at, point, sampled));
    const LOW = vec4u(0xffffu);
    return Output(words[0] & LOW, words[0] >> vec4u(16u), words[1] & LOW, words[1] >> vec4u(16u), nearness);
}
