// The query of paths: each finds the nearest surface. One that is partly there is met at random.
#include "path_tracing/path.wgsl"

struct Finding {
    weights: vec2f,
    surface: u32,
    triangle: u32,
    priority: u32,
    key: u32,
    // The distance to the nearest surface that was met or missed at random.
    randomised: f32,
    // The number of the next random number, or `NOTHING` before the first.
    draw: u32,
}

// Distances within this share of each other are one plane. `Progress.reach` is kept that much beyond a hit.
const SAME_DISTANCE = 1e-5;

fn start_of(index: u32) -> Progress {
    let state = paths[index].state;
    let onward = select(SCATTERED_RAYS, MIRRORED_RAYS, has(state, UNSCATTERED));
    let kind = select(onward, CAMERA_RAYS, has(state, FROM_CAMERA));
    // The rest of a finding is stored only when there is a better one.
    let finding = Finding(vec2f(0.0), NOTHING, 0u, paths[index].priority, paths[index].key, FAR_AWAY, NOTHING);
    return Progress(paths[index].origin, paths[index].direction, paths[index].t_max, u32(kind), finding, 0u, 0u, 0u);
}

fn is_settled(progress: Progress) -> bool {
    return progress.t_max == 0.0;
}

// Layers take their chances in turn, so that a pixel's paths stay stratified though they cross different triangles.
// Where the turns start depends on how far the walk had come, so that one that is resumed repeats none.
fn next_alpha_sample(progress: ptr<function, Progress>, surface: u32) -> f32 {
    let next = (*progress).finding.draw;
    let draw = select(next, hashed(surface + hashed((*progress).blas_node)) & 0x7ffffffeu, next == NOTHING);
    (*progress).finding.draw = draw + 1u;
    let pair = random_point((*progress).finding.key, FOR_OPACITY + draw / 2u);
    return select(pair.x, pair.y, draw % 2u == 1u);
}

fn meet(progress: ptr<function, Progress>, instance: u32, opacity: f32, triangle: u32, crossing: Crossing) {
    let before = (*progress).finding;
    let surface = instances[instance].number;
    let priority = instances[instance].priority;
    var alpha_sample = 0.0;
    let coverage = occluder_at(instance, opacity, triangle, crossing.weights, (*progress).direction).coverage;
    if ANY_BLENDED && coverage > 0.0 && coverage < 1.0 {
        alpha_sample = next_alpha_sample(progress, surface);
        (*progress).finding.randomised = min(before.randomised, crossing.distance);
    }
    let t_max = crossing.distance * (1.0 + SAME_DISTANCE);
    let is_in_front = t_max * (1.0 + SAME_DISTANCE) < (*progress).t_max;
    // Within a mesh the lower triangle takes a tie, whichever the BVH comes to first.
    let takes_tie = t_max == (*progress).t_max && surface == before.surface && triangle < before.triangle;
    let is_nearer = t_max < (*progress).t_max || takes_tie;
    let wins = select(is_in_front || priority > before.priority, is_nearer, priority == before.priority);
    if alpha_sample < coverage && wins {
        (*progress).t_max = t_max;
        (*progress).finding = Finding(crossing.weights.yz, surface, triangle, priority, before.key,
            (*progress).finding.randomised, (*progress).finding.draw);
    }
}

fn keep(index: u32, progress: Progress) {
    if ANY_BLENDED && progress.finding.randomised < progress.t_max {
        note_random_choice(index, paths[index].state, RANDOM_LAYER);
    }
    if progress.finding.surface == NOTHING { return; }
    paths[index].t_max = progress.t_max;
    paths[index].weights = progress.finding.weights;
    paths[index].surface = progress.finding.surface;
    paths[index].triangle = progress.finding.triangle;
    paths[index].priority = progress.finding.priority;
}
