// The sum over rectangular lights.
#include "lighting/lights.wgsl"
#include "lights/rectangle.wgsl"

fn area_lighting(surface: Surface, v: vec3f, stand_in: Lobes, visibility: ptr<function, Visibility>) -> vec3f {
    let n = surface.basis[2];
    let local_from_world = transpose(view_aligned_basis(n, v));
    let cosine_from_world = cosine_from_lobe(ggx_cosine_fit(stand_in.roughness, dot(n, v))) * local_from_world;
    var sum = vec3f(0.0);
    var i = 0;
    loop {
        let light = lighting.area_lights[i];
        let centre = light.position - surface.position;
        let diffuse = form_factor_rectangle(
            local_from_world * centre, local_from_world * light.half_width, local_from_world * light.half_height);
        let specular = form_factor_rectangle(
            cosine_from_world * centre, cosine_from_world * light.half_width, cosine_from_world * light.half_height);
        // The fitted lobe reaches a little below the horizon, where the real one has nothing.
        let above = abs(dot(n, light.half_width)) + abs(dot(n, light.half_height));
        let risen = saturate(1.0 + dot(n, centre) / max(above, 0.05 * length(centre)));
        let reflected = lobes_under(stand_in, vec3f(diffuse), vec3f(specular * risen), visible_share(visibility, light.shadow));
        sum += select(vec3f(0.0), reflected * light.color, dot(centre, light.direction) < 0.0);
        i++;
        if i >= AREA_LIGHTS { break; }
    }
    return sum;
}
