// A fragment's material. Reading storage for each pixel is slow, so where a batch's materials differ in only
// a few numbers, the vertex stage carries those over and the rest is a uniform.
#include "material/model.wgsl"
#include "raster/interpolants.wgsl"

@group(1) @binding(auto) var<storage, read> materials: array<Material>;
@group(1) @binding(auto) var<uniform> shared_material: Material;

fn material_of(at: Interpolants) -> Material {
    if STORED_MATERIAL { return materials[at.material]; }
    var material = shared_material;
#for scalar in CARRIED_SCALARS
    material.${scalar.member} = at.carried[${scalar.place}];
#endfor
    return material;
}
