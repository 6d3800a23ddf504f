// Puts the compute rasteriser's radiance into the samples that it has won: see find.wgsl and shade.wgsl.

@group(0) @binding(auto) var won_samples: texture_storage_2d<r32uint, read>;
@group(0) @binding(auto) var deferred_colors: texture_storage_2d_array<rgba16float, read>;

fn with_deferred_colors(hardware: mat4x4f, pixel: vec2u) -> mat4x4f {
    var left = textureLoad(won_samples, pixel).x;
    var samples = hardware;
    loop {
        let surface = textureLoad(deferred_colors, pixel, select(0u, firstTrailingBit(left | 8u), MULTISAMPLED));
        let own = left & u32(surface.a);
#for sample in SAMPLE_COUNT
        samples[${sample}] = select(samples[${sample}], vec4f(surface.rgb, 1.0), (own & (1u << ${sample}u)) != 0u);
#endfor
        left &= (left - 1u) & ~own;
        if !MULTISAMPLED || left == 0u { break; }
    }
    return samples;
}
