// Walks a ray through one group's tree of instances, and the trees of their meshes.
// Each file in rays/occluders/ is one way to tell what a surface stops, and defines:
//   occluder_at(instance, opacity, triangle, weights, direction)
// A query says what the walk is for. It defines `Finding`, and:
//   start_of(index)                                           a ray's `Progress`, from where the query keeps it
//   meet(&progress, instance, opacity, triangle, crossing)    takes in a triangle that is within reach
//   is_settled(progress)                                      whether nothing further could matter
//   keep(index, progress)                                     stores what was found
#include "geometry/clipping.wgsl"
#include "geometry/pool.wgsl"
#include "rays/nodes.wgsl"
#include "rays/triangle.wgsl"
#include RAY_INSTANCE_STRUCT
#include TOP_STRUCT

@group(1) @binding(auto) var<uniform> top: Top;
@group(1) @binding(auto) var<storage, read> top_nodes: array<vec4u>;
@group(1) @binding(auto) var<storage, read> instances: array<RayInstance>;
// The same buffer as `pool`.
@group(1) @binding(auto) var<storage, read> pool_nodes: array<vec4u>;

struct Occluder {
    coverage: f32,
    // What gets through the covered share, and whether that is really turned or scattered.
    through: vec3f,
    bends: bool,
}

struct Progress {
    origin: vec3f,
    direction: vec3f,
    reach: f32,
    // Its bit in an instance's `front_rays` and `back_rays`.
    kind: u32,
    finding: Finding,
    // How far it has come: a node of the upper tree, and if that is an instance, a node of its own or 0.
    upper: u32,
    lower: u32,
    steps: u32,
}

#include OCCLUDER
#include QUERY

fn corner_in_grid(places: vec4u, corner: u32, scale: vec3f) -> vec3f {
    return pool_vec3(places.w, pool[places.z + corner]) * scale;
}

// Returns whether it got to the end. Finding a leaf apart from testing it keeps neighbouring rays in step.
fn cross_instance(instance: u32, progress: ptr<function, Progress>) -> bool {
    let rows = mat3x4f(instances[instance].row_x, instances[instance].row_y, instances[instance].row_z);
    let origin = vec4f((*progress).origin, 1.0) * rows;
    let direction = vec4f((*progress).direction, 0.0) * rows;
    let slabs = slabs_of(origin, direction);
    let places = instances[instance].places;
    let scale = instances[instance].grid_scale;
    let sides = (vec2u(instances[instance].front_rays, instances[instance].back_rays) & vec2u((*progress).kind)) != vec2u(0u);
    let opacity = instances[instance].opacity;
    let clips = CLIP_PLANES > 0 && instances[instance].clips != 0u;
    var at = places.x + (*progress).lower;
    loop {
        var link = 0u;
        loop {
            let node = pool_nodes[at];
            let crosses = crosses_box(slabs, (*progress).reach, node);
            link = select(0u, node.w, crosses);
            at += select(subtree_length(node.w), 1u, crosses);
            (*progress).steps++;
            if link >= LEAF || at >= places.y || (*progress).steps >= STEPS_PER_DISPATCH { break; }
        }
        if link >= LEAF {
            let first = 3u * (link - LEAF);
            let a = corner_in_grid(places, first, scale) - origin;
            let b = corner_in_grid(places, first + 1u, scale) - origin;
            let c = corner_in_grid(places, first + 2u, scale) - origin;
            let crossing = cross_triangle(a, b, c, direction);
            let cut_away = clips && is_clipped((*progress).origin + (*progress).direction * crossing.distance);
            let in_reach = crossing.distance > 0.0 && crossing.distance < (*progress).reach && !cut_away;
            if crossing.hit && in_reach && select(sides.x, sides.y, crossing.facing > 0.0) {
                meet(progress, instance, opacity, link - LEAF, crossing);
            }
        }
        (*progress).steps++;
        if at >= places.y || (*progress).steps >= STEPS_PER_DISPATCH || is_settled(*progress) { break; }
    }
    (*progress).lower = select(at - places.x, 0u, at >= places.y);
    return at >= places.y;
}

fn upper_slabs(progress: Progress) -> Slabs {
    return slabs_of((progress.origin - top.centre) * top.grid_scale, progress.direction * top.grid_scale);
}

// Moves on to the next instance whose box the ray crosses, and returns its link; or else something less.
fn find_instance(slabs: Slabs, progress: ptr<function, Progress>) -> u32 {
    var link = 0u;
    loop {
        let node = top_nodes[(*progress).upper];
        let crosses = crosses_box(slabs, (*progress).reach, node);
        link = select(0u, node.w, crosses);
        (*progress).upper += select(subtree_length(node.w), u32(link < LEAF), crosses);
        (*progress).steps++;
        if link >= LEAF || (*progress).upper >= top.nodes || (*progress).steps >= STEPS_PER_DISPATCH { break; }
    }
    return link;
}

// Takes a ray on from where it was left, until it ends or has had its share of steps.
fn advance(index: u32, upper: u32, lower: u32) -> Progress {
    var progress = start_of(index);
    progress.upper = upper;
    progress.lower = lower;
    let slabs = upper_slabs(progress);
    loop {
        let link = find_instance(slabs, &progress);
        if link >= LEAF { progress.upper += u32(cross_instance(link - LEAF, &progress)); }
        // The loops within are counted even when they have nothing to do.
        progress.steps += 3u;
        if is_over(progress) || progress.steps >= STEPS_PER_DISPATCH { break; }
    }
    keep(index, progress);
    return progress;
}

fn is_over(progress: Progress) -> bool {
    return progress.upper >= top.nodes || is_settled(progress);
}
