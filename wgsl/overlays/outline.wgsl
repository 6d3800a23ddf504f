// Draws a band around a mask. The distance to the mask is found along rows, and then along columns.
#include "fullscreen.wgsl"
#include "overlays/paint.wgsl"

@group(0) @binding(auto) var<uniform> width: vec4f;
// Premultiplied by the share of each pixel that is covered.
@group(0) @binding(auto) var mask: UnfilteredTexture;

const FAR = 1000.0;
const FAINT = 0.35;
// A lens filters the mask. Less than this is too little to tell a colour from, or whether it is seen.
const LEAST_COVERAGE = 0.02;

fn texel_of(image: UnfilteredTexture, pixel: vec2i) -> vec4f {
    return textureLoad(image, clamp(pixel, vec2i(0), vec2i(textureDimensions(image)) - 1), 0);
}

// To the edge that a pixel at this offset holds, if it is so much covered.
fn distance_to_edge(offset: vec2f, coverage: f32) -> f32 {
    return select(FAR, length(offset) + 0.5 - coverage, coverage > LEAST_COVERAGE);
}

#if ALONG_ROWS
// The step to the row's nearest covered pixel, and that one's coverage.
@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var nearest = vec4f(0.0, 0.0, FAR, 0.0);
    for (var step = -i32(width.y); step <= i32(width.y); step++) {
        let coverage = texel_of(mask, vec2i(position.xy) + vec2i(step, 0)).a;
        let distance = distance_to_edge(vec2f(f32(step), 0.0), coverage);
        nearest = select(nearest, vec4f(f32(step), coverage, distance, 0.0), distance < nearest.z);
    }
    return nearest;
}
#else
@group(0) @binding(auto) var rows: UnfilteredTexture;
@group(0) @binding(auto) var seen: UnfilteredTexture;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    var nearest = vec3f(0.0, 0.0, FAR);
    for (var step = -i32(width.y); step <= i32(width.y); step++) {
        let found = texel_of(rows, pixel + vec2i(0, step));
        let offset = vec2f(found.x, f32(step));
        let distance = distance_to_edge(offset, found.y);
        nearest = select(nearest, vec3f(offset, distance), distance < nearest.z);
    }
    let owner = pixel + vec2i(nearest.xy);
    let color = texel_of(mask, owner);
    let covered = max(color.a, 1e-3);
    let band = saturate(width.x + 0.5 - nearest.z) * (1.0 - texel_of(mask, pixel).a);
    return paint(color.rgb / covered, band * mix(FAINT, 1.0, saturate(texel_of(seen, owner).x / covered)));
}
#endif
