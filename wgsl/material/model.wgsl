// A reflectance model: its `Material` and its functions. Beside those of brdf/defaults.wgsl, with the constant
//   SECOND_LOBE   it has second_lobe(m, v) -> Lobe, a further highlight under area and environment light
//   STRETCHED     it has lobe_stretch(m) -> Stretch, for a highlight that is longer one way
//   TRANSMITS     it has the functions of brdf/gltf/transmission.wgsl
//   LAYERED       it takes the textures of material/layers.wgsl
#include "brdf/types.wgsl"
#include "material/ggx_table.wgsl"
#include MATERIAL_STRUCT

#if MATERIAL_TABLE
@group(1) @binding(auto) var material_table: texture_3d<f32>;
@group(1) @binding(auto) var table_sampler: sampler;
#endif

#include MODEL
#include "brdf/defaults.wgsl"
