// Soft shadows. Each texel that rises above the receiver hides a part of the light, found by projecting
// it back from the receiver. A bit mask along each of several spokes of the light records those parts,
// so that casters at different distances each get their own penumbra and overlaps count once.
#include "shadows/maps/lookup.wgsl"

// The lookups that search for casters, and then SPOKES × STEPS that trace them. With fewer spokes the grain
// shows; with fewer steps a thin caster falls between two.
const SEARCH_TAPS = 24;
const SPOKES = 12;
const STEPS = 16;
// Steps of this share of a turn never line up.
const GOLDEN_RATIO = 0.618034;
// Rays are followed this share of the way to the light. Any further, and they would run into the ceiling
// or wall behind it.
const FOLLOWED_SHARE = 0.8;
// The search may have missed the highest caster, so tracing goes this much beyond the highest it found.
const BEYOND_HIGHEST = 1.25;
// Tracing starts at this share of the mean gap, which is the innermost 2% of the light's area.
const FIRST_STEP = 0.15;

// Interleaved gradient noise (Jimenez 2014). It trades bands for grain, and is the same in every frame.
fn pixel_noise(pixel: vec2f) -> f32 {
    return fract(52.9829189 * fract(dot(floor(pixel), vec2f(0.06711056, 0.00583715))));
}

// A point on the light's rim, in its half-axes: of a square for an area light, else of a disc. Equal
// steps of `turn` sweep equal areas.
fn point_on_rim(turn: f32, square: bool) -> vec2f {
    let on_disc = vec2f(cos(2.0 * PI * turn), sin(2.0 * PI * turn));
    let on_square = abs(8.0 * fract(turn + vec2f(0.0, 0.25)) - 4.0) - 2.0;
    return select(on_disc, clamp(on_square, vec2f(-1.0), vec2f(1.0)), square);
}

// Texels that a ray moves sideways per unit of map depth, when it aims `offset` beside the light. Last
// is one over the depth at which the ray passes the light.
fn ray_spread(lookup: Lookup, shadow: Shadow, offset: vec3f) -> vec3f {
    let map_from_world = map_views[lookup.layer].map_from_world;
    let moved = map_from_world * vec4f(offset, 0.0);
    return vec3f(moved.xy - moved.w * lookup.at.xy, abs(moved.w)) / (map_from_world * shadow.source).z;
}

fn blocker_depths(lookup: Lookup, corner: vec2f) -> vec4f {
    var depths = gathered(shadow_depths, lookup, corner, lookup.layer);
#if TRANSPARENT_CASTERS
    depths = max(depths, gathered(glass_depths, lookup, corner, 2 * lookup.layer));
#endif
    return depths;
}

// The map around one receiver. A gap is a caster's depth above the receiver's. A caster at a gap g hides
// the point p of the light where the map has it at `spread * p * g` from the receiver.
struct Neighbourhood {
    spread: mat2x2f,
    square: bool,
    side: f32,
    noise: f32,
}

fn corner_at(lookup: Lookup, around: Neighbourhood, offset: vec2f) -> vec2f {
    return clamp(floor(lookup.at.xy + offset + 0.5), vec2f(1.0), vec2f(around.side - 1.0));
}

// The mean and the largest gap of what may hide some of the light, or zeros. The taps crowd toward the
// centre, where thin, near casters are.
fn find_gaps(lookup: Lookup, around: Neighbourhood, most: f32) -> vec2f {
    var sums = vec2f(0.0);
    var largest = vec4f(0.0);
    var tap = 0;
    loop {
        let reach = most * f32(tap) / f32(SEARCH_TAPS - 1);
        let rim = point_on_rim(f32(tap) * GOLDEN_RATIO + around.noise, around.square);
        let corner = corner_at(lookup, around, around.spread * rim * reach);
        let depths = blocker_depths(lookup, corner);
        let gaps = depths - lookup.at.z;
        // A caster reaches as far sideways as its gap; twice that allows for the space between taps.
        let blocks = vec4f((depths > receiver_depths(lookup, corner)) & (2.0 * gaps >= vec4f(reach)));
        sums += vec2f(dot(gaps, blocks), dot(vec4f(1.0), blocks));
        largest = max(largest, gaps * blocks);
        tap++;
        if tap >= SEARCH_TAPS { break; }
    }
    return vec2f(sums.x / max(sums.y, 1.0), max(max(largest.x, largest.y), max(largest.z, largest.w)));
}

fn gap_above(lookup: Lookup, depth: f32, receiver: f32) -> f32 {
    return select(0.0, depth - lookup.at.z, depth > receiver);
}

// The share of one spoke that shows. Steps grow by a constant factor from `first`.
fn spoke_share(lookup: Lookup, around: Neighbourhood, spoke: i32, first: f32, growth: f32) -> f32 {
    let way = around.spread * point_on_rim((f32(spoke) + around.noise) / f32(SPOKES), around.square);
    let dither = fract(f32(spoke) * GOLDEN_RATIO + around.noise);
    var solid: Hidden;
    var glass: Hidden;
    var dimmed = 0.0;
    var inner = 0.0;
    var outer = first * pow(growth, dither);
    var step = 0;
    loop {
        let offset = way * (0.5 * (inner + outer));
        // Of the four texels, `w` is the one that holds the place.
        let corner = corner_at(lookup, around, offset + 0.5);
        let depths = receiver_depths(lookup, corner);
        let depth = gathered(shadow_depths, lookup, corner, lookup.layer).w;
        solid = hide(solid, gap_above(lookup, depth, depths.w), inner, outer, dither);
#if TRANSPARENT_CASTERS
        let nearest = gathered(glass_depths, lookup, corner, 2 * lookup.layer);
        let before = glass.bits;
        glass = hide(glass, gap_above(lookup, nearest.w, depths.w), inner, outer, dither);
        dimmed += f32(countOneBits(glass.bits & ~before)) * (1.0 - glass_shares(lookup, corner, nearest, depths).w);
#endif
        inner = outer;
        outer *= growth;
        step++;
        if step >= select(STEPS, 1, growth == 1.0) { break; }
    }
    let behind_glass = f32(countOneBits(glass.bits & ~solid.bits)) / max(f32(countOneBits(glass.bits)), 1.0);
    return (f32(countOneBits(~solid.bits)) - dimmed * behind_glass) / 32.0;
}

fn soft_share(lookup: Lookup, receiver: Receiver, shadow: Shadow) -> f32 {
    let square = shadow.radius == 0.0;
    let l = to_light(shadow.source, receiver.position);
    let across = any_perpendicular(l);
    let wide = ray_spread(lookup, shadow, select(across * shadow.radius, shadow.half_width, square));
    let high = ray_spread(lookup, shadow, select(cross(l, across) * shadow.radius, shadow.half_height, square));
    let side = map_views[lookup.layer].size;
    let around = Neighbourhood(mat2x2f(wide.xy, high.xy), square, side, pixel_noise(receiver.pixel));
    let texels_per_gap = max(max(length(wide.xy), length(high.xy)), 1e-30);
    // No ray need go further than twice across the map.
    let reachable = min(2.0 * side / texels_per_gap, FOLLOWED_SHARE / (wide.z + high.z + 1e-30));
    let most = clamp(map_views[lookup.layer].nearest_caster - lookup.at.z, 0.0, reachable);
    let gaps = find_gaps(lookup, around, most);

    // A penumbra of less than a texel or two would show the texels' steps.
    let softness = smoothstep(1.0, 2.0, gaps.x * texels_per_gap);
    let last = min(BEYOND_HIGHEST * gaps.y, most);
    // A step of less than half a texel finds nothing new.
    let first = min(max(FIRST_STEP * gaps.x, 0.5 / texels_per_gap), 0.5 * last);
    let growth = select(1.0, pow(last / first, 1.0 / f32(STEPS - 1)), softness > 0.0 && last > 0.0);
    let spokes = select(SPOKES, 1, growth == 1.0);
    var sum = 0.0;
    var spoke = 0;
    loop {
        sum += spoke_share(lookup, around, spoke, first, growth);
        spoke++;
        if spoke >= spokes { break; }
    }
    return mix(filtered_share(lookup), select(1.0, sum / f32(spokes), lookup.covered), softness);
}

// Which parts of a light are hidden, along one spoke from its centre to its rim.

// What one kind of caster hides of a spoke. Each bit is an equal area of the light.
struct Hidden {
    bits: u32,
    last_gap: f32,
}

fn bits_within(radius: f32, dither: f32) -> u32 {
    let count = u32(32.0 * min(radius * radius, 1.0) + dither);
    return select((1u << count) - 1u, 0xffffffffu, count >= 32u);
}

// Adds a caster that lies from `inner` to `outer` along the spoke. A gap of 0 is no caster.
fn hide(before: Hidden, gap: f32, inner: f32, outer: f32, dither: f32) -> Hidden {
    // The map does not show what is under a caster, so a lower one beside it is taken to go on there.
    let start = inner / max(max(gap, before.last_gap), 1e-30);
    // A round caster falls away ever faster toward its outline: by half as much again as over the last step,
    // but by no more than half its gap. A fall to under half the last gap is another caster, not a slope.
    let fall = select(0.0, 1.5 * (before.last_gap - gap), before.last_gap < 2.0 * gap);
    let outer_gap = max(gap - clamp(fall, 0.0, 0.5 * gap), 1e-30);
    let bits = bits_within(outer / outer_gap, dither) & ~bits_within(start, dither);
    return Hidden(before.bits | select(0u, bits, gap > 0.0), gap);
}
