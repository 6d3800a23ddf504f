// The scene's lights. Each of `LIGHT_KINDS` has a file in lights/, and an array of records.
#include "lights/interface.wgsl"
#include LIGHTING_STRUCT
#for kind in LIGHT_KINDS
#include "lights/${kind.name}.wgsl"
#endfor

@group(0) @binding(auto) var<uniform> lighting: Lighting;
#if PUNCTUAL_LIGHTS
#include PUNCTUAL_STRUCT
#if LIGHTS_IN_STORAGE
@group(0) @binding(auto) var<storage, read> lights: array<PunctualLight>;
#else
@group(0) @binding(auto) var<uniform> lights: array<PunctualLight, LIGHT_CAPACITY>;
#endif
#endif
