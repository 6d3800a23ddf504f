// Adds to the path's own sums.
#include "path_tracing/path.wgsl"
#include "path_tracing/sums.wgsl"

@group(0) @binding(auto) var<storage, read_write> path_sums: array<Sums>;

fn add_part(part: i32, amount: vec3f) {
    if any(amount != vec3f(0.0)) { path_sums[path.index].parts[part] += vec4f(amount, 0.0); }
}

// Light that is split between `MATTE` and one other part.
struct Brought {
    matte: vec3f,
    rest: vec3f,
}

// For light that the path finds, already multiplied by its throughput.
fn brought(light: vec3f) -> Brought {
    let matte = light * unpack_rgb(path.matte_share);
    return Brought(matte, light - matte);
}

fn deposit(light: Brought, is_seen: bool) {
    add_part(select(BOUNCED, MATTE, has(DIRECT)), light.matte);
    add_part(select(GLOSSY, SEEN, is_seen), light.rest);
}

fn note_random_choice(parts: u32) {
    if parts != 0u { path_sums[path.index].randomised |= parts; }
}
