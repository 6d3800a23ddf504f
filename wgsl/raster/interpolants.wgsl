// All that a vertex stage may hand to its fragments, and the transport of what one shader needs of it.
// rendering/raster/varyings.py chooses the members and packs them into locations.
#include "geometry/vertex.wgsl"

struct Interpolants {
    // In a fragment: its pixel, its depth and 1/w.
    clip: vec4f,
    // In the world.
    vertex: Vertex,
    // The normal at a covered sample, which the pixel's centre may not be.
    covered_normal: vec3f,
    // 1 at every vertex: see `centre_or_centroid`.
    covered_one: f32,
    // The position and a 1, and the normal, for a pass that runs at each sample.
    at_sample: vec4f,
    normal_at_sample: vec3f,
    // The size of the terms that the position is a sum of, which bounds its rounding.
    magnitude: vec3f,
    material: u32,
    id: u32,
    // The numbers in which the batch's materials differ.
    carried: array<f32, 12>,
    // Of a triangle that is read from the pool. `creases` has a bit for each corner across from one.
    corners: array<Vertex, 3>,
    weights: vec3f,
    creases: f32,
    centroid: vec3f,
    // Where the fragment lies in a point's disc or a wireframe's triangle.
    outline: vec3f,
    // Gouraud shading's light on the front and the back, and the same at a covered sample.
    light: array<vec3f, 2>,
    covered_light: array<vec3f, 2>,
    // The place in each shadow map.
    mapped: array<vec4f, 4>,
}

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
#for slot in VARYING_SLOTS
    @location(${slot.location}) @interpolate(${slot.interpolation}) slot_${slot.location}: ${slot.wgsl_type},
#endfor
}

fn to_varyings(at: Interpolants) -> Varyings {
    var out: Varyings;
    out.clip = at.clip;
#for word in VARYING_WORDS
    out.slot_${word.location}[${word.component}] = at.${word.member};
#endfor
    return out;
}

fn from_varyings(in: Varyings) -> Interpolants {
    var at: Interpolants;
    at.clip = in.clip;
#for word in VARYING_WORDS
    at.${word.member} = in.slot_${word.location}[${word.component}];
#endfor
    return at;
}
