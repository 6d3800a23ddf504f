// A piece of a mesh, and the instances of it whose shadow volumes are being drawn.
#include "geometry/pool.wgsl"
#include SHADOW_STRUCT
#include VOLUME_CASTERS_STRUCT

@group(0) @binding(auto) var<uniform> shadow: Shadow;
@group(0) @binding(auto) var<uniform> casters: VolumeCasters;
@group(0) @binding(auto) var<storage, read> placements: array<Placement>;

// `instance` counts from the first of the casters.
fn volume_vertex(instance: u32, index: u32) -> vec3f {
    return world_position(placements[casters.first_instance + instance], pool_vec3(casters.positions, index));
}
