// Puts the compute rasteriser's radiance into the samples that it has won.
#include "color/packing.wgsl"
#include "compute_raster/samples.wgsl"

// With 4 samples, each element holds two.
#if MULTISAMPLED
@group(0) @binding(auto) var<storage, read> deferred_colors: array<vec4u>;
#else
@group(0) @binding(auto) var<storage, read> deferred_colors: array<vec2u>;
#endif

fn with_deferred_colors(hardware: mat4x4f, pixel: vec2u) -> mat4x4f {
    let won = visibility_depths_at(pixel) > vec4f(0.0);
    var words: array<vec2u, 4>;
#if MULTISAMPLED
    if any(won) {
        let first = deferred_colors[2u * pixel_offset(pixel)];
        let second = deferred_colors[2u * pixel_offset(pixel) + 1u];
        words = array(first.xy, first.zw, second.xy, second.zw);
    }
#else
    if won.x { words[0] = deferred_colors[pixel_offset(pixel)]; }
#endif
    var samples = hardware;
#for sample in DEFERRED_SAMPLES
    samples[${sample}] = select(hardware[${sample}], vec4f(unpack_color(words[${sample}]).rgb, 1.0), won[${sample}]);
#endfor
    return samples;
}
