// A one-sided rectangle. Shading integrates it by linearly transformed cosines, and rays sample its area evenly.
#include "lights/rectangle.wgsl"

fn area_evaluate(light: AreaLight, at: LitPoint) -> MeanRadiance {
    let n = at.normal;
    let local = transpose(view_aligned_basis(n, at.v));
    let cosine = cosine_from_lobe(ggx_cosine_fit(at.roughness, dot(n, at.v))) * local;
    let centre = light.position - at.position;
    let diffuse = form_factor_rectangle(local * centre, local * light.half_width, local * light.half_height);
    let specular = form_factor_rectangle(cosine * centre, cosine * light.half_width, cosine * light.half_height);
    // The fitted lobe reaches a little below the horizon, where the real one has nothing.
    let above = abs(dot(n, light.half_width)) + abs(dot(n, light.half_height));
    let risen = saturate(1.0 + dot(n, centre) / max(above, 0.05 * length(centre)));
    let means = select(vec2f(0.0), vec2f(diffuse, specular * risen), dot(centre, light.direction) < 0.0);
    return MeanRadiance(light.color * means.x, light.color * means.y);
}

fn area_sample(light: AreaLight, position: vec3f, u: vec2f) -> vec3f {
    return safe_normalize(light.position - position + mat2x3f(light.half_width, light.half_height) * (2.0 * u - 1.0));
}

// The pdf, which is 0 unless the ray meets the side that shines, and the distance.
fn cross_rectangle(light: AreaLight, position: vec3f, l: vec3f) -> vec2f {
    let way = light.position - position;
    let sides = vec2f(length(light.half_width), length(light.half_height));
    let axes = mat2x3f(light.half_width / sides.x, light.half_height / sides.y);
    let cosine = dot(l, cross(axes[0], axes[1]));
    let distance = dot(way, cross(axes[0], axes[1])) / max(cosine, 1e-9);
    let hits = cosine > 1e-9 && distance > 0.0 && all(abs((l * distance - way) * axes) <= sides + 1e-6 * distance);
    return vec2f(select(0.0, (distance / sides.x) * (distance / sides.y) / (4.0 * cosine), hits), distance);
}

fn area_pdf(light: AreaLight, position: vec3f, l: vec3f) -> f32 {
    return cross_rectangle(light, position, l).x;
}

fn area_radiance(light: AreaLight, position: vec3f, l: vec3f) -> Arrival {
    let crossing = cross_rectangle(light, position, l);
    let radiance = select(vec3f(0.0), light.color, crossing.x > 0.0);
    return Arrival(radiance, radiance, crossing.y, 0.0);
}

fn area_importance(light: AreaLight, position: vec3f, n: vec3f) -> f32 {
    let way = light.position - position;
    let area = 4.0 * length(cross(light.half_width, light.half_height));
    let highest = dot(n, way) + abs(dot(n, light.half_width)) + abs(dot(n, light.half_height));
    let cosines = max(-dot(light.direction, safe_normalize(way)), 0.0) * saturate(highest / length(way));
    return brightest_of(light.color) * cosines * area / (PI * dot(way, way) + area);
}

// Lobes aim well at a light that fills much of the view, and a highlight does at any that it is narrower than.
fn area_ray_share(light: AreaLight, at: LitPoint) -> f32 {
    let way = light.position - at.position;
    let area = 4.0 * length(cross(light.half_width, light.half_height));
    return (1.0 - 0.5 * smoothstep(1.0, 6.0, area / dot(way, way))) * (1.0 - 0.5 * at.gloss);
}
