// All of a scene's BVHs are records of four texels in one texture. The last texel starts with the record's link.
//
//   A node      has a texel for each axis, with the low and high side of each of its four children's boxes, as 16-bit
//               cells of a grid around the whole BVH. Its link is its first child, and then comes their number.
//   A triangle  has its corners in that grid. Its link is LEAF plus its number. The few triangles of a small mesh
//               are leaves of the TLAS itself: they are in the world, and each has the rest of its instance's record.
//               If that mirrors them, the first texel ends with −0.
//   A mark      has its two ends in the grid, which is then as fine along each axis, and then their radii and IS_MARK.
//   An instance has the rows of the transform from the world to its mesh's grid. Its link is INSTANCE plus that
//               mesh's root. rendering/rays/tlas.py describes the rest.

alias Record = array<vec4u, 4>;

const LEAF = 0x80000000u;
const INSTANCE = 0xc0000000u;
const IS_MARK = 1u;
// The cell of the grid's origin.
const GRID_CENTRE = 32768.0;

// Its first texel, and its layer.
fn place_of_record(index: u32) -> vec3u {
    return vec3u(index % RECORDS_PER_ROW * 4u, index / RECORDS_PER_ROW % ROWS_PER_LAYER,
        index / u32(RECORDS_PER_ROW * ROWS_PER_LAYER));
}
