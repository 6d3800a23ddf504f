// The vertex stage of every pass that draws the scene's geometry. Each file in raster/sources/ is one way
// to make triangles, and defines:
//   assembled(fetched)    one of their vertices
//   inside_outline(at)    which of a fragment's samples are part of the shape
//   beyond_fold(at)       whether a fragment's centre may lie past an edge where the surface turns away
#include "raster/interpolants.wgsl"
#include "raster/projection.wgsl"

struct VertexInput {
    @builtin(vertex_index) index: u32,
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
    return at;
}

#include VERTEX_SOURCE

fn vertex_stage(in: VertexInput) -> Interpolants {
    var fetched = Fetched(in.index, Placement(), bare_vertex());
#for input in VERTEX_INPUTS
    fetched.${input.member} = in.input_${input.location};
#endfor
    var at = assembled(fetched);
#for scalar in CARRIED_SCALARS
    at.carried[${scalar.number}] = materials[at.material].${scalar.member};
#endfor
    return at;
}

#if READS_MATERIAL
// A fragment's material. Reading storage for each pixel is slow, so where a batch's materials differ in only
// a few numbers, the vertex stage carries those over and the rest is a uniform.
#include "material/model.wgsl"

@group(1) @binding(auto) var<storage, read> materials: array<Material>;
@group(1) @binding(auto) var<uniform> shared_material: Material;

fn material_of(at: Interpolants) -> Material {
    if STORED_MATERIAL { return materials[at.material]; }
    var material = shared_material;
#for scalar in CARRIED_SCALARS
    material.${scalar.member} = at.carried[${scalar.number}];
#endfor
    return material;
}
#endif
