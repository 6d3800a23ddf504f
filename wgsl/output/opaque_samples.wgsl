// The opaque surfaces' samples, from the hardware's canvas and from the compute rasteriser.
#include "screen.wgsl"

#if DEFERRED
#include "compute_raster/colors.wgsl"
#endif
#if OCCLUDERS
@group(0) @binding(auto) var opaque_color: ScreenTexture;
#endif

// One in each column, and 0 where there is no surface. Without multisampling only the first counts.
fn opaque_samples(pixel: vec2u) -> mat4x4f {
    var samples: mat4x4f;
#if OCCLUDERS
#for sample in SAMPLE_COUNT
    samples[${sample}] = textureLoad(opaque_color, pixel, ${sample});
#endfor
#endif
#if DEFERRED
    samples = with_deferred_colors(samples, pixel);
#endif
    return samples;
}
