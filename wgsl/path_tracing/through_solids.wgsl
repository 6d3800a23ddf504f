// The query that takes a shadow ray straight through solids of glass. It walks once for each face, in order, with the
// stack of media that a path would have. The losses are those of the refracted ray, as if this were its part in air.
#include "brdf/fresnel.wgsl"
#include "geometry/marks.wgsl"
#include "path_tracing/media.wgsl"
#include "path_tracing/path.wgsl"
#include "rays/passage.wgsl"
#include "rays/surfaces.wgsl"
#include SHADOW_RAY_STRUCT

@group(0) @binding(auto) var<texels> shadow_rays: array<StoredShadowRay>;

const MEETS_AT_ONCE = true;
const WALKS_AGAIN = true;
const COUNTS_CROSSINGS = true;
// An entry counts as this much nearer, so that solids which touch leave no air between them.
const OVERLAP = 2e-5;

struct Face {
    order: f32,
    surface: u32,
    triangle: u32,
    sides: vec3f,
    enters: bool,
}

// How a thin beam from the lit point has spread (paraxial optics): its radius, and the growth of that with distance.
struct Beam {
    // As if all faces were flat, and with their curvature.
    flat: vec2f,
    curved: vec2f,
    // The distance of the last face, and the cosine of the straight ray there.
    distance: f32,
    cosine: f32,
    // What that face reflects back into the solid that it led into.
    reflectance: f32,
    crossed_curves: bool,
    curvature: f32,
}

var<private> passage: Passage;
var<private> within: vec4u;
var<private> beam: Beam;
var<private> last: Face;
var<private> next: Face;
var<private> light_distance: f32;
var<private> is_punctual: bool;

fn start(slot: u32) {
    let stored = shadow_rays_at(slot);
    path = paths_at(slot);
    passage = passage_of(slot);
    within = path.pending_media;
    beam = Beam(vec2f(0.0, 1.0), vec2f(0.0, 1.0), 0.0, 1.0, 0.0, false, 0.0);
    last = Face();
    next.surface = NOTHING;
    next.order = FAR_AWAY;
    is_punctual = ((stored.settings >> 16u) & TO_A_POINT) != 0u;
    light_distance = select(0.0, stored.t_max, any(passage.share > vec3f(0.0)));
    ray = Ray(stored.origin, stored.direction, light_distance, SHADOW_RAYS);
}

fn comes_before(a: Face, b: Face) -> bool {
    return (a.order < b.order) | ((a.order == b.order) & (a.surface < b.surface));
}

fn meet(crossing: Crossing) {
    let enters = crossing.facing < 0.0;
    let order = crossing.distance * select(1.0, 1.0 - OVERLAP, enters);
    let face = Face(order, walk.instance.surface, walk.triangle, crossing.sides, enters);
    if comes_before(last, face) & comes_before(face, next) {
        next = face;
        ray.t_max = min(order * (1.0 + 2.0 * OVERLAP), light_distance);
    }
}

// The mean over its edges; positive where it bulges.
fn curvature_of(corners: array<Vertex, 3>) -> f32 {
    let a = corners[1].position - corners[0].position;
    let b = corners[2].position - corners[0].position;
    let turns = dot(corners[1].normal - corners[0].normal, a) + dot(corners[2].normal - corners[0].normal, b)
        + dot(corners[2].normal - corners[1].normal, b - a);
    return turns / max(dot(a, a) + dot(b, b) + dot(b - a, b - a), 1e-30);
}

fn cosine_within(medium: Medium, cosine_in_air: f32) -> f32 {
    return sqrt(max(1.0 - (1.0 - cosine_in_air * cosine_in_air) / (medium.ior * medium.ior), 1e-8));
}

// Returns the share that is not absorbed. A refracted ray is shorter than this one in a pane, and longer in a ball.
fn advance(medium: Medium, distance: f32, cosine: f32, is_curved: bool) -> vec3f {
    let step = distance - beam.distance;
    beam.flat.x += beam.flat.y * step;
    beam.curved.x += beam.curved.y * step;
    beam.distance = distance;
    let ratio = max(cosine, 0.05) / cosine_within(medium, cosine);
    return exp(-medium.absorption * min(step * select(ratio, 1.0 / ratio, is_curved), 1e8));
}

fn cross_face(face: Face) {
    let surface = surfaces_at(face.surface);
    let distance = face.order / select(1.0, 1.0 - OVERLAP, face.enters);
    let corners = read_hit(surface.part[0], surface.placement[0], face.triangle, ray.origin + ray.direction * distance);
    let is_faceted = (surface.traits & IS_FACETED) != 0u;
    let first_edge = safe_normalize(corners[1].position - corners[0].position);
    let facet = cross(first_edge, corners[2].position - corners[0].position);
    let normal = select(weighted(corners, weights_of(face.sides)).normal, facet, is_faceted);
    let cosine = abs(dot(safe_normalize(normal), ray.direction));
    let curvature = select(curvature_of(corners), 0.0, is_faceted);
    let before = before_crossing(within, surface.medium, face.enters);
    within = after_crossing(before, surface.medium, face.enters);
    let near = medium_within(before);
    let far = medium_within(within);

    let is_curved = !face.enters && abs(curvature) * (distance - beam.distance) > 0.2 * cosine;
    let unabsorbed = advance(near, distance, cosine, is_curved);
    let eta = far.ior / near.ior;
    let strength = select(near.specular, far.specular, face.enters);
    let reflectance = strength * fresnel_exact(vec3f(eta), vec3f(0.0), cosine_within(near, cosine)).r * f32(eta != 1.0);
    // With all the light that goes to and fro between this face and the last.
    let echoes = 1.0 / max(1.0 - reflectance * beam.reflectance * unabsorbed * unabsorbed, vec3f(1e-3));
    passage.share *= unabsorbed * echoes * (1.0 - reflectance) * select(vec3f(1.0), surface.tint, face.enters);
    passage.marks |= CROSSED_GLASS;

    let bend = beam.curved.x * (eta - 1.0) * select(-curvature, curvature, face.enters);
    beam = Beam(vec2f(beam.flat.x, beam.flat.y / eta), vec2f(beam.curved.x, (beam.curved.y - bend) / eta), distance,
        cosine, select(beam.reflectance, reflectance * f32(face.enters), eta != 1.0), beam.crossed_curves || is_curved,
        curvature);
}

// Refraction makes the light look nearer or further. A lens between the two ends only moves light about, and is left
// out. But a curved face around one of them decides how much arrives.
fn gain_of_beam(first: Medium, final_medium: Medium) -> f32 {
    let ratio = first.ior / final_medium.ior;
    let radius = select(beam.curved.x, beam.flat.x, ratio == 1.0) / beam.distance;
    let gain = ratio * ratio / max(radius * radius, 1e-6);
    // For a pane, the gain fades toward grazing angles.
    if ratio == 1.0 { return select(pow(min(gain, 8.0), beam.cosine * beam.cosine), 1.0, beam.crossed_curves); }
    return min(gain, max(ratio * ratio, 1.0));
}

fn finish() {
    let medium = medium_within(within);
    let outside = beam.distance / light_distance;
    let depth_in_radii = (light_distance - beam.distance) * beam.curvature;
    let unabsorbed = advance(medium, light_distance, beam.cosine, false);
    // A light that has no distance is outside everything, so an open mesh does not hide it.
    passage.share *= select(unabsorbed, vec3f(1.0), light_distance > 0.5 * FAR_AWAY);
    let first = medium_within(path.pending_media);
    var gain = gain_of_beam(first, medium);
    if medium.ior > first.ior {
        // Light spreads out as it leaves at a slant. What is reflected passes a light with no body, and tries again.
        gain *= mix(1.0, beam.cosine / cosine_within(medium, beam.cosine), outside);
        // From deep within a ball, all of it gets out.
        gain = mix(gain, 1.0, smoothstep(0.4, 0.7, depth_in_radii) * f32(depth_in_radii < 1.5));
        gain *= 1.0 + select(0.0, beam.reflectance, is_punctual);
    }
    passage.share *= select(1.0, gain, last.order > 0.0);
}

fn walks_again() -> bool {
    let goes_on = next.surface != NOTHING;
    if goes_on {
        cross_face(next);
        last = next;
        walk.passed = last.order * (1.0 + 1.05 * OVERLAP);
        next.surface = NOTHING;
        next.order = FAR_AWAY;
        ray.t_max = light_distance;
    } else if light_distance > 0.0 {
        finish();
    }
    return goes_on;
}

fn keep(slot: u32) {
    store_passage(slot, passage);
}
