// The vertex stage of every pass that draws the scene's geometry. Each file in raster/sources/ is one way
// to make triangles, and defines:
//   assembled(fetched)    one of their vertices
//   inside_outline(at)    which of a fragment's samples are part of the shape
//   beyond_fold(at)       whether a fragment's centre may lie past an edge where the surface turns away
#include "geometry/vertex.wgsl"
#include "raster/projection.wgsl"

struct VertexInput {
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) row: u32,
#for input in VERTEX_INPUTS
    @location(${input.location}) input_${input.location}: ${input.wgsl_type},
#endfor
}

// What the vertex buffers give.
struct Fetched {
    index: u32,
    placement: Placement,
    vertex: Vertex,
}

fn interpolants_of(vertex: Vertex, placement: Placement) -> Interpolants {
    var at: Interpolants;
    at.vertex = placed(placement, vertex);
    at.clip = clip_position(at.vertex.position);
    at.covered_normal = at.vertex.normal;
    at.covered_one = 1.0;
    at.at_sample = vec4f(at.vertex.position, 1.0);
    at.normal_at_sample = at.vertex.normal;
    at.magnitude = vec4f(abs(vertex.position), 1.0)
        * mat3x4f(abs(placement.row_x), abs(placement.row_y), abs(placement.row_z));
    at.material = placement.material;
    at.id = placement.id;
    at.label = placement.label;
    return at;
}

#include VERTEX_SOURCE

fn vertex_stage(in: VertexInput) -> Interpolants {
    var fetched = Fetched(in.index, Placement(), bare_vertex());
#for input in VERTEX_INPUTS
    fetched.${input.member} = in.input_${input.location};
#endfor
    var at = assembled(fetched);
    at.row = in.row;
#for scalar in CARRIED_SCALARS
    at.carried[${scalar.number}] = materials_at(at.material).${scalar.member};
#endfor
    return at;
}

#if READS_MATERIAL
// A fragment's material. Reading a table for each pixel is slow, so where a batch's materials differ in only
// a few numbers, the vertex stage carries those over and the rest is a uniform.
#include "material/model.wgsl"

#if STORED_MATERIAL || CARRIED_SCALARS
@group(1) @binding(auto) var<table> materials: array<Material>;
#endif
@group(1) @binding(auto) var<uniform> shared_material: Material;

fn material_of(at: Interpolants) -> Material {
#if STORED_MATERIAL
    return materials_at(at.material);
#else
    var material = shared_material;
#for scalar in CARRIED_SCALARS
    material.${scalar.member} = at.carried[${scalar.number}];
#endfor
    return material;
#endif
}
#endif

// All that a vertex stage may hand to its fragments, and the transport of what one shader needs of it.
// rendering/raster/varyings.py chooses the members and packs them into locations.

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
    label: u32,
    // In the table of instances; and the primitive's in its geometry.
    row: u32,
    number: u32,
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
#if MARK_ENDS
    at = on_mark(at);
#endif
    return at;
}
