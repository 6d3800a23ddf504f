// Everything that needs no bindings, for use in another application's shaders.
#include "brdf/fresnel.wgsl"
#include "brdf/microfacet.wgsl"
#include "color/display.wgsl"
#include "lights/equirectangular.wgsl"
#include "lights/falloff.wgsl"
#include "lights/rectangle.wgsl"
#if WITH_MODEL
#include MATERIAL_STRUCT
#include MODEL
#endif
