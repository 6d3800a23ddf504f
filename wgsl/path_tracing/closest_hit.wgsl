// The query of paths: each finds the nearest surface. One that is partly there is met at random.
#include "path_tracing/path.wgsl"
#include "rays/occluder.wgsl"
#include FOUND_STRUCT

@group(0) @binding(auto) var<texels> found_before: array<Found>;
@group(0) @binding(auto) var<texels, write> found_next: array<Found>;

const MEETS_AT_ONCE = !ASKS_MATERIAL && !ANY_BLENDED;
const WALKS_AGAIN = false;
const COUNTS_CROSSINGS = ANY_BLENDED;
// In a priority: solids have no higher bit, and of two in one plane the path meets the one that it enters.
const ENTERS = 0x20000000u;

var<private> found: Found;
// The number of the next random number, or `NOTHING` before the first.
var<private> draw: u32;

// Distances that differ by less are one plane. The ray is kept that much longer than the way to its hit.
fn slack_at(distance: f32) -> f32 {
    return 2e-6 * distance + dot(abs(ray.origin + ray.direction * distance), vec3f(6e-6));
}

fn kinds_of_path() -> u32 {
    let is_spent = (HAS_GLASS || HAS_CATCHER) && path.state / ONE_CROSSING >= wave.crossings;
    let onward = select(SCATTERED_RAYS | wave.floor_rays, MIRRORED_RAYS, has(UNSCATTERED));
    return select(select(onward, CAMERA_RAYS, has(FROM_CAMERA)), SPENT_RAYS, is_spent);
}

fn start(slot: u32) {
    path = paths_at(slot);
    found = Found(vec2f(0.0), NOTHING, 0u, FAR_AWAY, NOTHING, 0u, FAR_AWAY);
    if !FIRST_GROUP { found = found_before_at(slot); }
    draw = NOTHING;
    ray = Ray(path.origin, path.direction, 0.0, kinds_of_path());
    if has(ALIVE) { ray.t_max = found.distance + slack_at(found.distance); }
}

// Layers take their chances in turn, so that a pixel's paths stay stratified though they cross different triangles.
fn next_alpha_sample() -> f32 {
    let own = select(draw, hashed(walk.instance.surface) & 0x7ffffffeu, draw == NOTHING);
    draw = own + 1u;
    let pair = random_point(FOR_OPACITY + own / 2u);
    return select(pair.x, pair.y, own % 2u == 1u);
}

fn is_there(crossing: Crossing) -> bool {
    let coverage = occluder_at(crossing).coverage;
    var alpha_sample = 0.0;
    if ANY_BLENDED && coverage > 0.0 && coverage < 1.0 {
        alpha_sample = next_alpha_sample();
        found.randomised = min(found.randomised, crossing.distance);
    }
    return alpha_sample < coverage;
}

// A solid's face, for `Found.twin`.
fn face_of(surface: u32, priority: u32) -> u32 {
    return select(NOTHING, 2u * surface + u32(priority >= ENTERS), priority < 2u * ENTERS);
}

fn meet(crossing: Crossing) {
    if !is_there(crossing) { return; }
    let surface = walk.instance.surface;
    let enters = HAS_SOLIDS & (walk.instance.priority < ENTERS) & (crossing.facing < 0.0);
    let priority = walk.instance.priority | select(0u, ENTERS, enters);
    let slack = slack_at(crossing.distance);
    let is_in_front = crossing.distance + slack < found.distance;
    // Within a mesh the lower triangle takes a tie, whichever the BVH comes to first.
    let takes_tie = (crossing.distance == found.distance) & (walk.triangle < found.triangle);
    let is_same = surface == found.surface;
    let is_nearer = (crossing.distance < found.distance) | takes_tie;
    let wins = is_in_front | select(priority > found.priority, is_nearer, is_same);
    if HAS_SOLIDS && (is_in_front || !is_same) {
        let loser = select(face_of(surface, priority), face_of(found.surface, found.priority), wins);
        found.twin = select(loser, NOTHING, is_in_front);
    }
    if wins {
        found = Found(weights_of(crossing.sides).yz, surface, walk.triangle, crossing.distance, found.twin, priority,
            found.randomised);
        ray.t_max = crossing.distance + slack;
    }
}

fn walks_again() -> bool {
    return false;
}

fn keep(slot: u32) {
    found_next_store(slot, found);
}
