// One term of a developed picture. The film may have been traced without the ambient lights, which then give the rest.
#include "bits.wgsl"
#include "path_tracing/band.wgsl"
#include "path_tracing/denoise/texels.wgsl"

@group(0) @binding(auto) var<uniform> term_weights: vec4f;
@group(0) @binding(auto) var<uniform> lacks_ambient: vec4u;
@group(0) @binding(auto) var whole: UnfilteredTexture;
@group(0) @binding(auto) var matte: UnfilteredTexture;
@group(0) @binding(auto) var bounced: UnfilteredTexture;
@group(0) @binding(auto) var glossy: UnfilteredTexture;
@group(0) @binding(auto) var term_out: texture_storage_2d<rgba16float, write>;

fn mean_of(index: u32, part: i32) -> vec3f {
    return pixels[index].parts[part].rgb / pixels[index].paths;
}

@compute @workgroup_size(64)
fn term(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let pixel = pixel_in_band(id.x);
    let light = textureLoad(whole, pixel, 0);
    let emission = clamp(mean_of(id.x, EMITTED), vec3f(0.0), light.rgb);
    let on_matte = textureLoad(matte, pixel, 0).rgb + textureLoad(bounced, pixel, 0).rgb;
    let diffuse = max(on_matte * divisor_of(mean_of(id.x, MATTE_ALBEDO)), vec3f(1e-20));
    let on_glossy = textureLoad(glossy, pixel, 0).rgb * divisor_of(mean_of(id.x, GLOSSY_ALBEDO));
    let specular = max(on_glossy + mean_of(id.x, SEEN) - mean_of(id.x, EMITTED), vec3f(0.0));
    // The denoiser has moved some light about, so the two are scaled to what is there.
    let left = light.rgb - emission;
    let reflected = select(left, min(diffuse + specular, left), lacks_ambient.x != 0u);
    let terms = mat4x3f(
        left - reflected, reflected * (diffuse / (diffuse + specular)), reflected * (specular / (diffuse + specular)),
        emission,
    );
    textureStore(term_out, pixel, rounded_to_half(vec4f(terms * term_weights, light.a)));
}
