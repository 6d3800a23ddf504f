// The part of the picture whose lists are being built.
#include TILE_STRUCT

@group(2) @binding(0) var<uniform> tile: Tile;

fn pixel_index(within: Tile, position: vec2u) -> u32 {
    let at = position - within.corner;
    return at.y * within.width + at.x;
}
