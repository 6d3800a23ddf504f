// The material of the batch being drawn, and its reflectance model.
#include "brdf/types.wgsl"
#include "surface/ggx_table.wgsl"
#include MATERIAL_STRUCT

#if MANY_MATERIALS
@group(1) @binding(0) var<storage, read> materials: array<Material>;
#else
@group(1) @binding(0) var<uniform> materials: array<Material, 1>;
#endif
#if MATERIAL_TABLE
@group(1) @binding(1) var material_table: texture_3d<f32>;
@group(1) @binding(2) var table_sampler: sampler;
#endif

#include MODEL
#include "brdf/defaults.wgsl"
