// A run is some instances of one part of a mesh. Its triangles are numbered instance by instance.
#include "compute_raster/visibility_buffer.wgsl"
#include "geometry/pool.wgsl"
#include RASTER_RUN_STRUCT

@group(1) @binding(auto) var<uniform> run: RasterRun;

#if ONE_INSTANCE
fn placement_of(instance: u32) -> Placement {
    return run.placement[0];
}
#else
@group(1) @binding(auto) var<storage, read> placements: array<Placement>;

fn placement_of(instance: u32) -> Placement {
    return placements[run.first_instance + instance];
}
#endif

// The instance, and the place within it, of one of `each` things that every instance has.
fn split_number(number: u32, each: u32) -> vec2u {
    return select(vec2u(number / each, number % each), vec2u(0u, number), ONE_INSTANCE);
}

// The triangle's number within the run. For any other run's, it is past the end.
fn number_in_run(id: u32) -> u32 {
    return ((id & ~DISPLACED_ID) >> 1u) - run.first_number;
}
