// Chooses an exposure from a histogram of the surfaces' brightness. Black and the background do not count.
#include "screen.wgsl"

struct Meter {
    exposure: f32,
    histogram: array<atomic<u32>, BINS>,
}

@group(0) @binding(auto) var radiance: ScreenTexture;
@group(0) @binding(auto) var<storage, read_write> meter: Meter;

// The histogram spans what half floats hold.
const LOWEST_STOP = -24.0;
const BINS_PER_STOP = f32(BINS) / 40.0;
// The mean is brought to a light grey, unless that would clip more than the brightest twentieth.
const WANTED_MEAN = 0.35;
const HIGHLIGHT_SHARE = 0.05;
const WANTED_HIGHLIGHT = 0.9;

@compute @workgroup_size(8, 8)
fn count(@builtin(global_invocation_id) id: vec3u) {
    let pixel = (2u * id.xy + 1u) * textureDimensions(radiance) / (2u * GRID);
    let color = textureLoad(radiance, pixel, 0);
    let brightness = max(color.r, max(color.g, color.b));
    if color.a > 0.0 && brightness > 0.0 {
        // A pixel is shared between two bins, so that the exposure changes smoothly with the light.
        let bin_position = clamp((log2(brightness / color.a) - LOWEST_STOP) * BINS_PER_STOP, 0.0, f32(BINS) - 1.001);
        let weight = 1024.0 * color.a;
        atomicAdd(&meter.histogram[u32(bin_position)], u32(round(weight * (1.0 - fract(bin_position)))));
        atomicAdd(&meter.histogram[u32(bin_position) + 1u], u32(round(weight * fract(bin_position))));
    }
}

fn weight_in(bin: i32) -> f32 {
    return f32(atomicLoad(&meter.histogram[bin]));
}

fn brightness_at(bin_position: f32) -> f32 {
    return exp2(LOWEST_STOP + bin_position / BINS_PER_STOP);
}

@compute @workgroup_size(1)
fn expose() {
    var total = 0.0;
    for (var bin = 0; bin < BINS; bin++) { total += weight_in(bin); }
    // Going up, each bin counts until only the highlights are left. Those count as no brighter than the last.
    var left = (1.0 - HIGHLIGHT_SHARE) * total;
    var sum = 0.0;
    var highlight = 1.0;
    for (var bin = 0; bin < BINS && left > 0.0; bin++) {
        let taken = min(weight_in(bin), left);
        sum += taken * brightness_at(f32(bin));
        highlight = brightness_at(f32(bin) - 0.5 + taken / max(weight_in(bin), 1.0));
        left -= taken;
    }
    let mean = sum / max(total, 1.0) + HIGHLIGHT_SHARE * highlight;
    meter.exposure = select(1.0, min(WANTED_MEAN / mean, WANTED_HIGHLIGHT / highlight), total > 0.0);
}
