// The query of shadow rays: each is dimmed by all that it crosses.
#include "rays/shadow_ray.wgsl"

struct Finding {
    passing: vec3f,
    marks: u32,
}

fn start_of(index: u32) -> Progress {
    let ray = rays[index];
    let finding = Finding(unpack_rgb(ray.passing), ray.passing & (CROSSED_NON_CASTER | CROSSED_GLASS));
    return Progress(ray.origin, ray.direction, ray.t_max, SHADOW_RAYS, finding, 0u, 0u, 0u);
}

fn is_settled(progress: Progress) -> bool {
    return all(progress.finding.passing == vec3f(0.0));
}

fn meet(progress: ptr<function, Progress>, instance: u32, opacity: f32, triangle: u32, crossing: Crossing) {
    let occluder = occluder_at(instance, opacity, triangle, crossing.weights, (*progress).direction);
    let casts = !ANY_NON_CASTER || instances[instance].casts != 0u;
    (*progress).finding.passing *= mix(vec3f(1.0), occluder.through, select(0.0, occluder.coverage, casts));
    let mark = select(CROSSED_NON_CASTER, select(0u, CROSSED_GLASS, occluder.bends), casts);
    (*progress).finding.marks |= select(0u, mark, occluder.coverage > 0.0);
}

fn keep(index: u32, progress: Progress) {
    rays[index].passing = pack_rgb(progress.finding.passing) | progress.finding.marks;
}
