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
@group(1) @binding(auto) var<table> placements: array<Placement>;

fn placement_of(instance: u32) -> Placement {
    return placements_at(run.first_instance + instance);
}
#endif

// The instance, and the place within it, of one of `each` things that every instance has.
fn split_number(number: u32, each: u32) -> vec2u {
    let instance = select(number / each, 0u, ONE_INSTANCE);
    return vec2u(instance, number - instance * each);
}

// The triangle's number within the run. For any other run's, it is past the end.
fn number_in_run(id: u32) -> u32 {
    return (id >> 1u) - run.first_number;
}
