// Walks a ray through one group's BVH of instances, and the BVHs of their meshes.
// A query says what the walk is for. It defines `Finding`, and:
//   start_of(index)                                           a ray's `Progress`, from where the query keeps it
//   meet(&progress, instance, opacity, triangle, crossing)    takes in a triangle that is within reach
//   is_settled(progress)                                      whether nothing further could matter
//   keep(index, progress)                                     stores what was found
#include "geometry/clipping.wgsl"
#include "geometry/pool.wgsl"
#include "rays/bvh.wgsl"
#include RAY_INSTANCE_STRUCT
#include TLAS_STRUCT

@group(1) @binding(auto) var<uniform> tlas: Tlas;
@group(1) @binding(auto) var<storage, read> tlas_nodes: array<vec4u>;
@group(1) @binding(auto) var<storage, read> instances: array<RayInstance>;
// The same buffer as `pool`.
@group(1) @binding(auto) var<storage, read> blas_nodes: array<vec4u>;

struct Occluder {
    coverage: f32,
    // What gets through the covered share, and whether that is really turned or scattered.
    through: vec3f,
    bends: bool,
}

struct Progress {
    origin: vec3f,
    direction: vec3f,
    t_max: f32,
    // Its bit in an instance's `front_rays` and `back_rays`.
    kind: u32,
    finding: Finding,
    // How far it has come: a node of the upper BVH, and if that is an instance, a node of its own or 0.
    tlas_node: u32,
    blas_node: u32,
    steps: u32,
}

#include QUERY

fn corner_in_grid(offsets: vec4u, corner: u32, scale: vec3f) -> vec3f {
    return pool_vec3(offsets.w, pool[offsets.z + corner]) * scale;
}

// Returns whether it got to the end. Finding a leaf apart from testing it keeps neighbouring rays in step.
fn cross_instance(instance: u32, progress: ptr<function, Progress>) -> bool {
    let rows = mat3x4f(instances[instance].row_x, instances[instance].row_y, instances[instance].row_z);
    let origin = vec4f((*progress).origin, 1.0) * rows;
    let direction = vec4f((*progress).direction, 0.0) * rows;
    let slabs = slabs_of(origin, direction);
    let offsets = instances[instance].offsets;
    let scale = instances[instance].grid_scale;
    let kinds = vec2u(instances[instance].front_rays, instances[instance].back_rays);
    let sides = (kinds & vec2u((*progress).kind)) != vec2u(0u);
    let opacity = instances[instance].opacity;
    let clips = CLIP_PLANES > 0 && instances[instance].clips != 0u;
    var at = offsets.x + (*progress).blas_node;
    loop {
        var link = 0u;
        loop {
            let node = blas_nodes[at];
            let crosses = crosses_box(slabs, (*progress).t_max, node);
            link = select(0u, node.w, crosses);
            at += select(subtree_length(node.w), 1u, crosses);
            (*progress).steps++;
            if link >= LEAF || at >= offsets.y || (*progress).steps >= STEPS_PER_DISPATCH { break; }
        }
        if link >= LEAF {
            let first = 3u * (link - LEAF);
            let a = corner_in_grid(offsets, first, scale) - origin;
            let b = corner_in_grid(offsets, first + 1u, scale) - origin;
            let c = corner_in_grid(offsets, first + 2u, scale) - origin;
            let crossing = cross_triangle(a, b, c, direction);
            let cut_away = clips && is_clipped((*progress).origin + (*progress).direction * crossing.distance);
            let in_reach = crossing.distance > 0.0 && crossing.distance < (*progress).t_max && !cut_away;
            if crossing.hit && in_reach && select(sides.x, sides.y, crossing.facing > 0.0) {
                meet(progress, instance, opacity, link - LEAF, crossing);
            }
        }
        (*progress).steps++;
        if at >= offsets.y || (*progress).steps >= STEPS_PER_DISPATCH || is_settled(*progress) { break; }
    }
    (*progress).blas_node = select(at - offsets.x, 0u, at >= offsets.y);
    return at >= offsets.y;
}

fn tlas_slabs(progress: Progress) -> Slabs {
    return slabs_of((progress.origin - tlas.centre) * tlas.grid_scale, progress.direction * tlas.grid_scale);
}

// Moves on to the next instance whose box the ray crosses, and returns its link; or else something less.
fn find_instance(slabs: Slabs, progress: ptr<function, Progress>) -> u32 {
    var link = 0u;
    loop {
        let node = tlas_nodes[(*progress).tlas_node];
        let crosses = crosses_box(slabs, (*progress).t_max, node);
        link = select(0u, node.w, crosses);
        (*progress).tlas_node += select(subtree_length(node.w), u32(link < LEAF), crosses);
        (*progress).steps++;
        if link >= LEAF || (*progress).tlas_node >= tlas.nodes || (*progress).steps >= STEPS_PER_DISPATCH { break; }
    }
    return link;
}

// Takes a ray on from where it was left, until it ends or has had its share of steps.
fn advance(index: u32, tlas_node: u32, blas_node: u32) -> Progress {
    var progress = start_of(index);
    progress.tlas_node = tlas_node;
    progress.blas_node = blas_node;
    let slabs = tlas_slabs(progress);
    loop {
        let link = find_instance(slabs, &progress);
        if link >= LEAF { progress.tlas_node += u32(cross_instance(link - LEAF, &progress)); }
        // The loops within are counted even when they have nothing to do.
        progress.steps += 3u;
        if is_over(progress) || progress.steps >= STEPS_PER_DISPATCH { break; }
    }
    keep(index, progress);
    return progress;
}

fn is_over(progress: Progress) -> bool {
    return progress.tlas_node >= tlas.nodes || is_settled(progress);
}

// What a surface stops of a ray that crosses it.
#if OWN_ALPHAS
// Glass, and surfaces whose alpha comes from textures or colours.
#include "geometry/surface_point.wgsl"
#include "material/surface.wgsl"

@group(1) @binding(auto) var<storage, read> materials: array<Material>;

fn occluder_at(instance: u32, opacity: f32, triangle: u32, weights: vec3f, direction: vec3f) -> Occluder {
    let part = instances[instance].part[0];
    let corners = array(read_corner(part, triangle, 0u), read_corner(part, triangle, 1u),
        read_corner(part, triangle, 2u));
    var point = point_at_vertex(weighted(corners, weights), instances[instance].material, 1.0);
    let rows = mat3x3f(instances[instance].row_x.xyz, instances[instance].row_y.xyz, instances[instance].row_z.xyz);
    let normal = rows * (seen_normal(point) / instances[instance].grid_scale);
    let stretch = 1.0 / max(length(normal), 1e-30);
    point.scale *= stretch;
    let sampled = sample_material_sharply(materials[point.material], point);
    var occluder = Occluder(coverage(sampled) * f32(!is_cut_out(sampled)), vec3f(0.0), false);
#if TRANSMITS
    let m = surface_at(point, sampled).material;
    occluder.bends = !is_clear_sheet(m);
    occluder.through = passed_straight(m, select(abs(dot(normal, direction)) * stretch, 1.0, occluder.bends));
#endif
    return occluder;
}
#else
// Surfaces with one opacity all over.

fn occluder_at(instance: u32, opacity: f32, triangle: u32, weights: vec3f, direction: vec3f) -> Occluder {
    return Occluder(opacity, vec3f(0.0), false);
}
#endif
