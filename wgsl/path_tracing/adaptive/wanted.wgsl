// Which tiles of the picture still get rays.

@group(0) @binding(auto) var finished_tiles: texture_2d<u32>;

fn wants_rays(pixel: vec2u) -> bool {
    return textureLoad(finished_tiles, pixel / TILE_SIDE, 0).r == 0u;
}
