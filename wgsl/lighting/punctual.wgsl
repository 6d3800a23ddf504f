// The sum over directional, point and spot lights. They are written out if they are few, so that each one's
// kind and place are constants. Otherwise they are listed, with those in the grid last.
#include "lighting/punctual_light.wgsl"
#if LIGHT_GRID
#include "lighting/grid.wgsl"
#endif

fn punctual_lighting(surface: Surface, v: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    var sum = vec3f(0.0);
#for light in FEW_LIGHTS
    sum += punctual_light(surface, v, lights[${light.number}], ${light.kind}, visible_share(visibility, ${light.shadow}));
#endfor
#if LISTED_LIGHTS
    // Loops here test at their end: lavapipe runs a body once more when the test comes first.
    var i = 0u;
    loop {
        sum += punctual_light(surface, v, lights[i], lights[i].kind, visible_share(visibility, lights[i].shadow));
        i++;
        if i >= lighting.listed_lights { break; }
    }
#endif
#if LIGHT_GRID
    sum += grid_lighting(surface, v);
#endif
    return sum;
}
