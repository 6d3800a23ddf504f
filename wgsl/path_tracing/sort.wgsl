// Lists the paths that met something, with each kind of material together.
#include "rays/list.wgsl"
#include "path_tracing/path.wgsl"
#include "path_tracing/surfaces.wgsl"

@group(0) @binding(auto) var<storage, read> next_spans: array<Span>;
@group(0) @binding(auto) var<storage, read_write> next_listed: array<u32>;

@compute @workgroup_size(64)
fn sort(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.end { return; }
    let index = listed[id.x];
    let surface = paths[index].surface;
    if surface != NOTHING { next_listed[next_spans[surfaces[surface].kind + 1u].first + paths[index].rank] = index; }
}
