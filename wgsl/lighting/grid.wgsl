// Lights with a range, looked up in a grid over their box. Each slab of the grid has a bit for every
// light that reaches it, so a cell's lights are the AND of its three slabs.
#include "lighting/punctual_light.wgsl"

@group(0) @binding(auto) var<storage, read> light_grid: array<u32>;

fn grid_word(slabs: vec3u, word: u32) -> u32 {
    let at = slabs + vec3u(0u, 1u, 2u) * GRID_SLABS + word * 3u * GRID_SLABS;
    return light_grid[at.x] & light_grid[at.y] & light_grid[at.z];
}

fn grid_lighting(surface: Surface, v: vec3f) -> vec3f {
    // The outermost slabs are empty.
    let slabs = vec3u(clamp((surface.position - lighting.grid_corner) * lighting.grid_scale, vec3f(0.0), vec3f(GRID_SLABS - 1)));
    var sum = vec3f(0.0);
    var next_word = 0u;
    var bits = 0u;
    loop {
        // Finding the next light apart from shading it keeps neighbouring pixels in step.
        loop {
            if bits == 0u && next_word < lighting.grid_words {
                bits = grid_word(slabs, next_word);
                next_word++;
            }
            if bits != 0u || next_word >= lighting.grid_words { break; }
        }
        if bits == 0u { break; }
        let i = lighting.listed_lights + 32u * (next_word - 1u) + firstTrailingBit(bits);
        bits &= bits - 1u;
        sum += punctual_light(surface, v, lights[i], select(u32(POINT), lights[i].kind, ANY_SPOT), even_share(1.0));
    }
    return sum;
}
