// Walks a ray through one group's tree of instances, and the trees of their meshes. Each file in
// rays/occluders/ is one way to tell what a surface lets through, and defines:
//   let_through(instance, opacity, triangle, weights)
#include "geometry/pool.wgsl"
#include "rays/nodes.wgsl"
#include "rays/ray.wgsl"
#include "rays/triangle.wgsl"
#include RAY_INSTANCE_STRUCT
#include TOP_STRUCT

@group(1) @binding(auto) var<uniform> top: Top;
@group(1) @binding(auto) var<storage, read> top_nodes: array<vec4u>;
@group(1) @binding(auto) var<storage, read> instances: array<RayInstance>;
// The same buffer as `pool`.
@group(1) @binding(auto) var<storage, read> pool_nodes: array<vec4u>;

#include OCCLUDER

// How far a ray has come: a node of the upper tree, and if that is an instance, a node of its own or 0.
struct Progress {
    upper: u32,
    lower: u32,
    passing: vec3f,
    steps: u32,
}

fn is_dark(progress: Progress) -> bool {
    return all(progress.passing == vec3f(0.0));
}

fn corner_in_grid(places: vec4u, corner: u32, scale: vec3f) -> vec3f {
    return pool_vec3(places.w, pool[places.z + corner]) * scale;
}

// Returns whether it got to the end. Finding a leaf apart from testing it keeps neighbouring rays in step.
fn cross_instance(ray: Ray, instance: u32, progress: ptr<function, Progress>) -> bool {
    let rows = mat3x4f(instances[instance].row_x, instances[instance].row_y, instances[instance].row_z);
    let origin = vec4f(ray.origin, 1.0) * rows;
    let direction = vec4f(ray.direction, 0.0) * rows;
    let slabs = slabs_of(origin, direction);
    let places = instances[instance].places;
    let scale = instances[instance].grid_scale;
    let side = instances[instance].side;
    let opacity = instances[instance].opacity;
    var at = places.x + (*progress).lower;
    loop {
        var link = 0u;
        loop {
            let node = pool_nodes[at];
            let crosses = crosses_box(slabs, ray.reach, node);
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
            if crossing.hit && crossing.distance > 0.0 && crossing.distance < ray.reach && crossing.facing * side >= 0.0 {
                (*progress).passing *= let_through(instance, opacity, link - LEAF, crossing.weights);
            }
        }
        (*progress).steps++;
        if at >= places.y || (*progress).steps >= STEPS_PER_DISPATCH || is_dark(*progress) { break; }
    }
    (*progress).lower = select(at - places.x, 0u, at >= places.y);
    return at >= places.y;
}

fn upper_slabs(ray: Ray) -> Slabs {
    return slabs_of((ray.origin - top.centre) * top.grid_scale, ray.direction * top.grid_scale);
}

// Moves on to the next instance whose box the ray crosses, and returns its link; or else something less.
fn find_instance(slabs: Slabs, reach: f32, progress: ptr<function, Progress>) -> u32 {
    var link = 0u;
    loop {
        let node = top_nodes[(*progress).upper];
        let crosses = crosses_box(slabs, reach, node);
        link = select(0u, node.w, crosses);
        (*progress).upper += select(subtree_length(node.w), u32(link < LEAF), crosses);
        (*progress).steps++;
        if link >= LEAF || (*progress).upper >= top.nodes || (*progress).steps >= STEPS_PER_DISPATCH { break; }
    }
    return link;
}

// Dims a ray from where it was left, until it ends or has taken its share of steps.
fn advance(index: u32, upper: u32, lower: u32) -> Progress {
    let ray = rays[index];
    let slabs = upper_slabs(ray);
    var progress = Progress(upper, lower, unpack_rgb(ray.passing), 0u);
    loop {
        let link = find_instance(slabs, ray.reach, &progress);
        if link >= LEAF { progress.upper += u32(cross_instance(ray, link - LEAF, &progress)); }
        // The loops within are counted even when they have nothing to do.
        progress.steps += 3u;
        if is_over(progress) || progress.steps >= STEPS_PER_DISPATCH { break; }
    }
    rays[index].passing = pack_rgb(progress.passing);
    return progress;
}

fn is_over(progress: Progress) -> bool {
    return progress.upper >= top.nodes || is_dark(progress);
}
