// The material of the batch being drawn, and its reflectance model.
#include "brdf/types.wgsl"
#include "surface/ggx_table.wgsl"
#include MATERIAL_STRUCT

#if STORED_MATERIAL || MATERIAL_SELECTION
@group(1) @binding(0) var<storage, read> materials: array<Material>;
#endif
#if !STORED_MATERIAL
@group(1) @binding(40) var<uniform> shared_material: Material;
#endif
#if MATERIAL_SELECTION
#include MATERIAL_SELECTION
#endif
#if MATERIAL_TABLE
@group(1) @binding(1) var material_table: texture_3d<f32>;
@group(1) @binding(2) var table_sampler: sampler;
#endif

#include MODEL
#include "brdf/defaults.wgsl"
