// What compute_raster/list.wgsl has filled.

struct List {
    groups: vec3u,
    length: u32,
    entries: array<u32>,
}

@group(0) @binding(auto) var<storage, read> listed: List;
