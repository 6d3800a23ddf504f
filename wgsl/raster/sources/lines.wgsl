// Lines of one width on the screen.
#include "raster/sources/segment.wgsl"

fn assembled(fetched: Fetched) -> Interpolants {
    return corner_of_segment(fetched);
}
