// Puts the compute rasteriser's colours into the samples that it has won: see find.wgsl and shade.wgsl.

#if SAMPLES_ARE_DEVELOPED
@group(0) @binding(auto) var deferred_colors: texture_storage_2d_array<rgba8unorm, read>;
#else
@group(0) @binding(auto) var deferred_colors: texture_storage_2d_array<rgba16float, read>;
#endif

#if MULTISAMPLED
@group(0) @binding(auto) var won_samples: texture_storage_2d<r32uint, read>;

fn with_deferred_colors(hardware: mat4x4f, pixel: vec2u) -> mat4x4f {
    var left = textureLoad(won_samples, pixel).x;
    var samples = hardware;
    loop {
        let surface = textureLoad(deferred_colors, pixel, firstTrailingBit(left | 8u));
        let own = left & u32(surface.a * select(1.0, 15.0, SAMPLES_ARE_DEVELOPED) + 0.5);
#for sample in SAMPLE_COUNT
        samples[${sample}] = select(samples[${sample}], vec4f(surface.rgb, 1.0), (own & (1u << ${sample}u)) != 0u);
#endfor
        left &= (left - 1u) & ~own;
        if left == 0u { break; }
    }
    return samples;
}
#else
// The one layer was cleared, so its alpha tells.
fn with_deferred_colors(hardware: mat4x4f, pixel: vec2u) -> mat4x4f {
    let surface = textureLoad(deferred_colors, pixel, 0);
    return mat4x4f(select(hardware[0], vec4f(surface.rgb, 1.0), surface.a > 0.0), vec4f(), vec4f(), vec4f());
}
#endif
