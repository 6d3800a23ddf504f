// The host's own shaders: a cloth of particles and springs, and ink lines from the renderer's depth.
const SIDE = 96;
const SPACING = 2.4 / f32(SIDE - 1);
const STEP = 0.0015;
const BALL = vec4f(0.0, 0.7, 0.0, 0.62);

// Packed float32, as `ws.Mesh` takes them.
@group(0) @binding(0) var<storage, read> before: array<f32>;
@group(0) @binding(1) var<storage, read_write> after: array<f32>;
@group(0) @binding(2) var<storage, read_write> velocities: array<vec3f>;

fn position_of(cell: vec2i) -> vec3f {
    let at = 3 * (cell.y * SIDE + cell.x);
    return vec3f(before[at], before[at + 1], before[at + 2]);
}

fn pull(cell: vec2i, here: vec3f, step: vec2i) -> vec3f {
    let other = clamp(cell + step, vec2i(0), vec2i(SIDE - 1));
    let offset = position_of(other) - here;
    let rest = SPACING * length(vec2f(other - cell));
    return offset * (1.0 - rest / max(length(offset), 1e-9));
}

@compute @workgroup_size(8, 8)
fn simulate(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2i(id.xy);
    let index = cell.y * SIDE + cell.x;
    var here = position_of(cell);
    var force = vec3f(0.0, -9.8, 0.0);
    for (var n = 0; n < 9; n++) {
        let step = vec2i(n % 3, n / 3) - 1;
        force += select(60000.0, 3000.0, all(step != vec2i(0))) * pull(cell, here, step);
    }
    var velocity = 0.995 * velocities[index] + STEP * force;
    here += STEP * velocity;
    if distance(here, BALL.xyz) < BALL.w || here.y < 0.01 {
        here = BALL.xyz + normalize(here - BALL.xyz) * max(distance(here, BALL.xyz), BALL.w);
        here.y = max(here.y, 0.01);
        velocity = vec3f(0.0);
    }
    velocities[index] = velocity;
    after[3 * index] = here.x;
    after[3 * index + 1] = here.y;
    after[3 * index + 2] = here.z;
}

@group(0) @binding(3) var depth: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

// The reciprocal of depth is linear across a plane, and 0 for the background.
fn nearness(pixel: vec2i) -> f32 {
    let z = textureLoad(depth, clamp(pixel, vec2i(1), vec2i(textureDimensions(depth)) - 2), 0).x;
    return select(0.0, 1.0 / z, z > 0.0);
}

@fragment
fn ink(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let around = nearness(pixel + vec2i(1, 0)) + nearness(pixel - vec2i(1, 0))
        + nearness(pixel + vec2i(0, 1)) + nearness(pixel - vec2i(0, 1));
    return vec4f(0.0, 0.0, 0.0, smoothstep(0.002, 0.01, abs(around - 4.0 * nearness(pixel))));
}
