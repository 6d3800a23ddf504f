// Works out the boxes of one level of some BVHs, and writes its records. The deepest level comes first.
#include "rays/records.wgsl"
#include REFIT_STRUCT

// One for each workgroup, from `first_refit.x` on.
@group(0) @binding(auto) var<table> refits: array<Refit>;
@group(0) @binding(auto) var<uniform> first_refit: vec4u;
// As rendering/rays/bvh_builder.py makes them.
@group(0) @binding(auto) var<storage, read> links: array<u32>;
// For each axis, the low side and the high side.
@group(0) @binding(auto) var<storage, read_write> boxes: array<vec3u>;
@group(0) @binding(auto) var records_out: texture_storage_2d_array<rgba32uint, write>;

struct Fitted {
    record: Record,
    sides: vec3u,
}

#if OF_TRIANGLES
#include "geometry/pool.wgsl"

fn corner_in_grid(refit: Refit, corner: u32) -> vec3f {
    return pool_vec3(refit.position, pool_at(refit.indices + corner)) * refit.grid_scale;
}

fn end_in_grid(refit: Refit, mark: u32, end: u32) -> vec4f {
    var vertex = mark;
    if MARK_ENDS == 2 { vertex = pool_at(refit.indices + 2u * mark + end); }
    return vec4f(pool_vec3(refit.position, vertex), pool_f32(refit.radius + vertex)) * refit.grid_scale.x;
}

fn fitted_mark(refit: Refit, mark: u32) -> Fitted {
    let a = end_in_grid(refit, mark, 0u);
    let b = end_in_grid(refit, mark, 1u);
    let low = vec3u(min(a.xyz - a.w, b.xyz - b.w) + (GRID_CENTRE - 0.5));
    let high = vec3u(max(a.xyz + a.w, b.xyz + b.w) + (GRID_CENTRE + 1.5));
    let radii = vec4u(bitcast<u32>(a.w), bitcast<u32>(b.w), 0u, IS_MARK);
    let record = Record(bitcast<vec4u>(a), bitcast<vec4u>(b), radii, vec4u(LEAF + mark, 0u, 0u, 0u));
    return Fitted(record, low | (high << vec3u(16u)));
}

fn fitted_leaf(refit: Refit, triangle: u32) -> Fitted {
    if MARK_ENDS > 0 { return fitted_mark(refit, triangle); }
    let a = corner_in_grid(refit, 3u * triangle);
    let b = corner_in_grid(refit, 3u * triangle + 1u);
    let c = corner_in_grid(refit, 3u * triangle + 2u);
    let low = vec3u(min(min(a, b), c) + (GRID_CENTRE - 0.5));
    let high = vec3u(max(max(a, b), c) + (GRID_CENTRE + 1.5));
    let record = Record(bitcast<vec4u>(vec4f(a, 0.0)), bitcast<vec4u>(vec4f(b, 0.0)), bitcast<vec4u>(vec4f(c, 0.0)),
        vec4u(LEAF + triangle, 0u, 0u, 0u));
    return Fitted(record, low | (high << vec3u(16u)));
}
#else
#include RAY_INSTANCE_STRUCT

@group(0) @binding(auto) var<table> instances: array<RayInstance>;

fn fitted_leaf(refit: Refit, number: u32) -> Fitted {
    let own = instances_at(refit.indices + number);
    let record = Record(bitcast<vec4u>(own.row_x), bitcast<vec4u>(own.row_y), bitcast<vec4u>(own.row_z),
        vec4u(own.link, own.flags, own.surface, own.priority));
    return Fitted(record, own.sides);
}
#endif

fn fitted_node(refit: Refit, first: u32, count: u32) -> Fitted {
    let at = refit.links + first + min(vec4u(0u, 1u, 2u, 3u), vec4u(count - 1u));
    let a = boxes[at.x];
    let b = boxes[at.y];
    let c = boxes[at.z];
    let d = boxes[at.w];
    const LOW = vec3u(0xffffu);
    let low = min(min(a & LOW, b & LOW), min(c & LOW, d & LOW));
    let record = Record(vec4u(a.x, b.x, c.x, d.x), vec4u(a.y, b.y, c.y, d.y), vec4u(a.z, b.z, c.z, d.z),
        vec4u(first, count, 0u, 0u));
    return Fitted(record, low | (max(max(a, b), max(c, d)) & ~LOW));
}

@compute @workgroup_size(64)
fn fit(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let refit = refits_at(first_refit.x + group.x);
    let index = refit.first + lane;
    if index >= refit.end { return; }
    let link = links[refit.links + index];
    var fitted: Fitted;
    if link >= LEAF {
        fitted = fitted_leaf(refit, link - LEAF);
    } else {
        fitted = fitted_node(refit, link / 4u, link % 4u + 1u);
    }
    boxes[refit.links + index] = fitted.sides;
    let place = place_of_record(refit.root + index);
    textureStore(records_out, place.xy, place.z, fitted.record[0]);
    textureStore(records_out, place.xy + vec2u(1u, 0u), place.z, fitted.record[1]);
    textureStore(records_out, place.xy + vec2u(2u, 0u), place.z, fitted.record[2]);
    textureStore(records_out, place.xy + vec2u(3u, 0u), place.z, fitted.record[3]);
}
