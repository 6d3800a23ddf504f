// What shadow rays need to know of the point that they start from, and how it is kept in eight words.
#include "camera.wgsl"
#include "color/packing.wgsl"

struct RayReceiver {
    // Already clear of its own triangle.
    position: vec3f,
    // All on the side that is seen.
    normal: vec3f,
    face_normal: vec3f,
    mapped_normal: vec3f,
    sagitta: f32,
    roughness: f32,
    // The highlight's share of what the surface reflects.
    gloss: f32,
    // Whether light from behind shows too.
    translucent: bool,
}

// The first is the position and the normal, which is all that filtering and looking up need. It is all zero
// where there is no receiver.
fn pack_receiver(r: RayReceiver) -> array<vec4u, 2> {
    let sagitta = (bitcast<u32>(r.sagitta) & ~1u) | u32(r.translucent);
    let lobe = pack2x16unorm(vec2f(r.roughness, r.gloss));
    return array(
        vec4u(bitcast<vec3u>(r.position), pack_direction(r.normal)),
        vec4u(pack_direction(r.face_normal), pack_direction(r.mapped_normal), sagitta, lobe),
    );
}

fn unpack_receiver(point: vec4u, rest: vec4u) -> RayReceiver {
    let lobe = unpack2x16unorm(rest.w);
    return RayReceiver(
        bitcast<vec3f>(point.xyz), unpack_direction(point.w), unpack_direction(rest.x), unpack_direction(rest.y),
        bitcast<f32>(rest.z & ~1u), lobe.x, lobe.y, (rest.z & 1u) != 0u,
    );
}

// A point that others are compared with.
struct Patch {
    position: vec3f,
    normal: vec3f,
    pixels_per_unit: f32,
}

fn patch_at(position: vec3f, normal: vec3f) -> Patch {
    return Patch(position, normal, 1.0 / pixel_size_at(position));
}

// 0 for a point of the same plane. It reaches 1 at a pixel from that, or where the normal has turned by 30°.
fn unlikeness(here: Patch, point: vec4u) -> f32 {
    let height = dot(here.normal, bitcast<vec3f>(point.xyz) - here.position) * here.pixels_per_unit;
    return select(1e30, abs(height) + 7.5 * (1.0 - dot(here.normal, unpack_direction(point.w))), point.w != 0u);
}

// What rays have found of one light at one pixel.

// Each lobe's share is in rgb. Its weight, the light that its rays would have brought, is in a.
struct Estimate {
    diffuse: vec4f,
    specular: vec4f,
}

// The weights keep a float's range, in its upper 16 bits.
fn pack_estimate(e: Estimate) -> vec4u {
    let weights = (bitcast<u32>(e.diffuse.a) >> 16u) | (bitcast<u32>(e.specular.a) & 0xffff0000u);
    let blues = pack2x16unorm(vec2f(e.diffuse.b, e.specular.b));
    return vec4u(pack2x16unorm(e.diffuse.rg), pack2x16unorm(e.specular.rg), blues, weights);
}

fn unpack_estimate(words: vec4u) -> Estimate {
    let blues = unpack2x16unorm(words.z);
    return Estimate(
        vec4f(unpack2x16unorm(words.x), blues.x, bitcast<f32>(words.w << 16u)),
        vec4f(unpack2x16unorm(words.y), blues.y, bitcast<f32>(words.w & 0xffff0000u)),
    );
}
