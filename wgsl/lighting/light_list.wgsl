// The scene's lights. Each of `LIGHT_KINDS` has a file in lights/, and records that `<kind>_lights_at` reads.
#include "lights/interface.wgsl"
#include LIGHTING_STRUCT
#for kind in LIGHT_KINDS
#include "lights/${kind.name}.wgsl"
#endfor

@group(0) @binding(auto) var<uniform> lighting: Lighting;
#if PUNCTUAL_LIGHTS
#include PUNCTUAL_STRUCT
#if LIGHTS_IN_TABLE
@group(0) @binding(auto) var<table> punctual_lights: array<PunctualLight>;
#else
@group(0) @binding(auto) var<uniform> uniform_lights: array<PunctualLight, LIGHT_CAPACITY>;
#endif
#endif
#for kind in UNIFORM_KINDS

fn ${kind.name}_lights_at(index: u32) -> ${kind.struct} {
    return ${kind.array}[index];
}
#endfor
