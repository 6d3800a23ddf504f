// A welded mesh and the instances of it whose shadow volumes are being drawn.
#include SHADOW_STRUCT
#include VOLUME_JOB_STRUCT

struct Placement {
    world_from_object: mat3x4f,
    tags: vec4u,
}

@group(0) @binding(1) var<uniform> shadow: Shadow;
@group(0) @binding(2) var<uniform> job: VolumeJob;
@group(0) @binding(3) var<storage, read> placements: array<Placement>;
@group(0) @binding(4) var<storage, read> vertices: array<vec4f>;

// `instance` counts from the job's first.
fn volume_vertex(instance: u32, index: u32) -> vec3f {
    return vertices[index] * placements[job.first_instance + instance].world_from_object;
}
