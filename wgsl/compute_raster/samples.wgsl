// What the compute rasteriser has drawn. Without multisampling, a pixel's four samples are the same.
#include "compute_raster/visibility_buffer.wgsl"

#if MULTISAMPLED
@group(0) @binding(auto) var<table> drawn_depths: array<vec4f>;
@group(0) @binding(auto) var<table> drawn_ids: array<vec4u>;
#else
@group(0) @binding(auto) var<table> drawn_depths: array<f32>;
@group(0) @binding(auto) var<table> drawn_ids: array<u32>;
#endif

fn depths_in(pixel: vec2u) -> vec4f {
    return vec4f(drawn_depths_at(pixel_offset(pixel)));
}

fn ids_in(pixel: vec2u) -> vec4u {
    return vec4u(drawn_ids_at(pixel_offset(pixel))) & vec4u(~DISPLACED_ID);
}
