// The part of the picture whose lists are being built.
#include TILE_STRUCT

@group(0) @binding(auto) var<uniform> tile: Tile;

fn pixel_index(within: Tile, position: vec2u) -> u32 {
    let at = position - within.corner;
    return at.y * within.width + at.x;
}
