// A reflectance model: its `Material` and its functions.
#include "brdf/types.wgsl"
#include "material/ggx_table.wgsl"
#include MATERIAL_STRUCT

#if MATERIAL_TABLE
@group(1) @binding(auto) var material_table: texture_3d<f32>;
@group(1) @binding(auto) var table_sampler: sampler;
#endif

#include MODEL
#include "brdf/defaults.wgsl"
