// Finds the sides and caps of shadow volumes. Every triangle casts, turned to face the light, and the
// sides that neighbours share cancel. That holds for open and non-manifold meshes (Kim et al. 2008).
#include "shadows/stencil/volume_mesh.wgsl"

// Three vertex numbers per triangle.
@group(0) @binding(auto) var<storage, read> triangles: array<vec4u>;
// Per edge: its two vertices, and the range of its entries in `uses`.
@group(0) @binding(auto) var<storage, read> edges: array<vec4u>;
// Each a triangle << 1 | whether it runs the edge backward.
@group(0) @binding(auto) var<storage, read> uses: array<u32>;
// Per instance and triangle: whether it faces the light. Decided once, so that caps and sides agree.
@group(0) @binding(auto) var<storage, read_write> facing: array<u32>;
// Each the start and end vertex, and the instance.
@group(0) @binding(auto) var<storage, read_write> sides: array<vec4u>;
// The arguments of each piece's draw of its sides.
@group(0) @binding(auto) var<storage, read_write> arguments: array<atomic<u32>>;

@compute @workgroup_size(64)
fn classify(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= casters.instances * casters.triangles { return; }
    let instance = id.x / casters.triangles;
    let corners = triangles[id.x % casters.triangles];
    let a = volume_vertex(instance, corners.x);
    let normal = cross(volume_vertex(instance, corners.y) - a, volume_vertex(instance, corners.z) - a);
    facing[casters.first_slot + id.x] = u32(dot(normal, shadow.source.xyz - a * shadow.source.w) > 0.0);
}

@compute @workgroup_size(64)
fn extract(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u { atomicStore(&arguments[4u * casters.number + 1u], 1u); }
    if id.x >= casters.instances * casters.edges { return; }
    let instance = id.x / casters.edges;
    let edge = edges[id.x % casters.edges];
    var winding = 0;
    for (var i = edge.z; i < edge.w; i++) {
        let slot = casters.first_slot + instance * casters.triangles + (uses[i] >> 1u);
        let forward = facing[slot] != (uses[i] & 1u);
        winding += select(-1, 1, forward);
    }
    if winding == 0 { return; }
    let count = u32(abs(winding));
    let first = 3u * casters.first_slot + atomicAdd(&arguments[4u * casters.number], 6u * count) / 6u;
    for (var i = 0u; i < count; i++) {
        sides[first + i] = vec4u(select(edge.yx, edge.xy, winding > 0), instance, 0u);
    }
}
