// The part of the picture whose lists are being built.
#include TILE_STRUCT

@group(2) @binding(0) var<uniform> tile: Tile;

fn pixel_index(position: vec2u) -> u32 {
    let at = position - tile.corner;
    return at.y * tile.width + at.x;
}
