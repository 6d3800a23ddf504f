// Walks rays through one group's two-level BVH, near children first. Each step reads one record, whatever its kind,
// so that lanes which run in step need not wait for each other.
//
// A query says what the walk is for. It defines:
//   MEETS_AT_ONCE      false if `meet` is so long that it should wait until several lanes need it
//   COUNTS_CROSSINGS   whether a ray through an edge must meet only one of its triangles
//   WALKS_AGAIN        whether `walks_again` can be true
//   start(slot)        sets `ray` and its own findings. A `t_max` of 0 means that there is nothing to trace
//   meet(crossing)     takes in the triangle `walk.triangle`, and may shorten the ray or `end_walk`
//   walks_again()      follows a whole walk, and returns whether the ray needs another
//   keep(slot)         stores what was found
#include "bits.wgsl"
#include "geometry/clipping.wgsl"
#include "geometry/round_cone.wgsl"
#include "rays/bvh.wgsl"
#include RAY_COUNT_STRUCT
#include TLAS_STRUCT

@group(0) @binding(auto) var<uniform> ray_count: RayCount;
@group(0) @binding(auto) var<storage, read_write> given_up: atomic<u32>;
#if LISTED_RAYS
@group(0) @binding(auto) var<storage, read> listed_rays: array<u32>;
#endif
@group(1) @binding(auto) var<uniform> tlas: Tlas;
@group(1) @binding(auto) var bvh_records: texture_storage_2d_array<rgba32uint, read>;

struct Ray {
    origin: vec3f,
    direction: vec3f,
    t_max: f32,
    // Its bits among those of rendering/rays/ray_kinds.py.
    kinds: u32,
}

// The last texel of an instance's record.
struct Instance {
    root: u32,
    flags: u32,
    surface: u32,
    priority: u32,
}

struct Walk {
    // What is to be visited next, or 0 at the end.
    siblings: u32,
    depth: u32,
    // The stack's depth when the instance was entered.
    instance_depth: u32,
    // Outside any instance, its root is that of the TLAS.
    instance: Instance,
    // The ray where triangles are now met, in the present grid, and in that of the TLAS.
    origin: vec3f,
    direction: vec3f,
    slabs: Slabs,
    tlas_slabs: Slabs,
    triangle: u32,
    steps: u32,
    // A mark gives one crossing: its entry, unless that is nearer than this.
    passed: f32,
}

const STACK_DEPTH = 40u;
const ONLY_ROOT = 4u;
const PAUSES = !MEETS_AT_ONCE || WALKS_AGAIN;
const STEPS_PER_TURN = 12u;

var<private> ray: Ray;
var<private> walk: Walk;
// Its bottom stays 0.
var<private> stack: array<u32, STACK_DEPTH>;

fn end_walk() {
    walk.siblings = 0u;
    ray.t_max = 0.0;
}

fn instance_opacity() -> f32 {
    return abs(unpack2x16float(walk.instance.flags).y);
}

#include QUERY

fn record_at(index: u32) -> Record {
    let place = place_of_record(index);
    return Record(
        textureLoad(bvh_records, place.xy, place.z),
        textureLoad(bvh_records, place.xy + vec2u(1u, 0u), place.z),
        textureLoad(bvh_records, place.xy + vec2u(2u, 0u), place.z),
        textureLoad(bvh_records, place.xy + vec2u(3u, 0u), place.z),
    );
}

fn leave_instance() {
    walk.instance.root = tlas.root;
    walk.origin = ray.origin;
    walk.direction = ray.direction;
    walk.slabs = walk.tlas_slabs;
}

fn begin_walk() {
    walk.tlas_slabs = slabs_of((ray.origin - tlas.centre) * tlas.grid_scale, ray.direction * tlas.grid_scale);
    leave_instance();
    walk.siblings = select(0u, ONLY_ROOT, ray.t_max > 0.0);
    walk.depth = 1u;
}

fn enter_instance(record: Record) {
    let rows = mat3x4f(bitcast<vec4f>(record[0]), bitcast<vec4f>(record[1]), bitcast<vec4f>(record[2]));
    walk.origin = vec4f(ray.origin, 1.0) * rows;
    walk.direction = vec4f(ray.direction, 0.0) * rows;
    walk.slabs = slabs_of(walk.origin, walk.direction);
    walk.instance.root = record[3].x - INSTANCE;
}

fn is_wanted(crossing: Crossing) -> bool {
    let flags = walk.instance.flags;
    let is_met = (select(flags, flags >> BACK_SHIFT, crossing.facing > 0.0) & ray.kinds) != 0u;
    let is_cut_away = (flags & CLIPS) != 0u && is_clipped(ray.origin + ray.direction * crossing.distance);
    return is_met & !is_cut_away & (crossing.distance > 0.0) & (crossing.distance < ray.t_max);
}

fn crossing_of_mark(ends: mat3x3f) -> Crossing {
    let step = inverseSqrt(dot(walk.direction, walk.direction));
    let origin = walk.origin - ends[0];
    var entry = enter_sphere(origin, walk.direction * step, ends[2].x);
    var exit = enter_sphere(origin, walk.direction * -step, ends[2].x);
    if MOST_MARK_ENDS == 2 {
        let cone = round_cone(ends[1] - ends[0], ends[2].x, ends[2].y);
        entry = enter_round_cone(cone, origin, walk.direction * step);
        exit = enter_round_cone(cone, origin, walk.direction * -step);
    }
    let front = Crossing(entry.hit, entry.distance * step, vec3f(1.0), -1.0);
    if is_wanted(front) && front.distance > walk.passed { return front; }
    return Crossing(exit.hit, exit.distance * -step, vec3f(1.0), 1.0);
}

fn crossing_of(record: Record) -> Crossing {
    let corners = mat3x3f(bitcast<vec3f>(record[0].xyz), bitcast<vec3f>(record[1].xyz), bitcast<vec3f>(record[2].xyz));
    var crossing = cross_triangle(corners[0] - walk.origin, corners[1] - walk.origin, corners[2] - walk.origin,
        walk.direction);
    crossing.facing = bitcast<f32>(bitcast<u32>(crossing.facing) ^ record[0].w);
    if MOST_MARK_ENDS > 0 && record[2].w == IS_MARK { crossing = crossing_of_mark(corners); }
    crossing.hit &= is_wanted(crossing);
    return crossing;
}

// Goes down to `below` if there are any, or else on to the next sibling, or else back up.
fn move_on(below: u32, enters: bool) {
    let rest = after_nearest(walk.siblings);
    let above = stack[walk.depth - 1u];
    stack[walk.depth] = rest;
    let returns = !has_any(below) & !has_any(rest);
    if returns & (walk.depth <= walk.instance_depth) { leave_instance(); }
    walk.siblings = select(select(rest, below, has_any(below)), above, returns);
    walk.depth += u32(has_any(below) & has_any(rest)) - u32(returns);
    if enters { walk.instance_depth = walk.depth; }
}

fn visit() -> Crossing {
    let record = record_at(walk.instance.root + nearest_of(walk.siblings));
    let link = record[3].x;
    if walk.instance.root == tlas.root { walk.instance = Instance(tlas.root, record[3].y, record[3].z, record[3].w); }
    var crossing = crossing_of(record);
    crossing.hit &= (link & INSTANCE) == LEAF;
    walk.triangle = link - LEAF;
    let enters = (link >= INSTANCE) & (((record[3].y | (record[3].y >> BACK_SHIFT)) & ray.kinds) != 0u);
    let below = select(select(0u, ONLY_ROOT, enters), crossed_children(record, walk.slabs, ray.t_max), link < LEAF);
    if enters { enter_instance(record); }
    move_on(below, enters);
    return crossing;
}

// Lavapipe ends a shader's loops silently after 65,535 turns in all, of lanes that run in step.
fn is_given_up() -> bool {
    return (walk.steps >= MOST_STEPS) | (walk.depth == STACK_DEPTH);
}

// To the end, or else to a triangle that is not met at once.
fn walk_on() {
    var crossing: Crossing;
    var steps = 0u;
    loop {
        crossing = visit();
        if MEETS_AT_ONCE && crossing.hit { meet(crossing); }
        steps++;
        let pauses = (PAUSES & (steps == STEPS_PER_TURN)) | (!MEETS_AT_ONCE & crossing.hit);
        if pauses | (walk.siblings == 0u) | (steps == MOST_STEPS) | (walk.depth == STACK_DEPTH) { break; }
    }
    // A lane that pauses waits for the others, whose steps count toward the cap as well.
    walk.steps += select(steps, STEPS_PER_TURN + 2u, PAUSES);
    if !MEETS_AT_ONCE && crossing.hit { meet(crossing); }
}

@compute @workgroup_size(64)
fn trace(
    @builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    var slot = 64u * dealt_out(group.x, groups.x) + lane;
    if slot >= ray_count.rays { return; }
#if LISTED_RAYS
    slot = listed_rays[LIST_HEADER_WORDS + slot];
#endif
    start(slot);
    begin_walk();
    loop {
        if walk.siblings != 0u { walk_on(); }
        if walk.siblings == 0u && walks_again() { begin_walk(); }
        if !PAUSES || walk.siblings == 0u || is_given_up() { break; }
    }
    if walk.siblings != 0u { atomicAdd(&given_up, 1u); }
    keep(slot);
}
