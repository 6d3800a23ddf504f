// A surface under directional, point and spot lights, by its very BRDF.

// `irradiance` is on the surface, for a light of 1.
fn under_light(f: Reflectance, light: PunctualLight, irradiance: vec3f) -> Reflectance {
    let specular = select(light.color, light.specular, has_own_specular(light));
    return Reflectance(f.diffuse * light.color * irradiance, f.specular * specular * irradiance);
}

// What glass shows of a light behind it.
fn from_behind(surface: Surface, v: vec3f, light: PunctualLight, incidence: Incidence) -> vec3f {
#if TRANSMITS
    let behind = max(-dot(surface.basis[2], incidence.l), 0.0);
    let mirrored = reflection_geometry(surface.basis, incidence.l + 2.0 * behind * surface.basis[2], v);
    return btdf(surface.material, mirrored) * light.color * (PI * behind * incidence.attenuation);
#else
    return vec3f(0.0);
#endif
}

fn own_ambient(surface: Surface, light: PunctualLight, incidence: Incidence) -> vec3f {
    return ambient_reflectance(surface.material) * light.ambient * (incidence.attenuation * surface.occlusion);
}

fn punctual_light(surface: Surface, v: vec3f, light: PunctualLight, kind: u32, share: Share) -> vec3f {
    let incidence = punctual_evaluate(light, surface.position, kind);
    let whole = checked_brdf(surface.material, reflection_geometry(surface.basis, incidence.l, v));
    let f = Reflectance(as_term(DIFFUSE_TERM, whole.diffuse), as_term(SPECULAR_TERM, whole.specular));
    let irradiance = PI * max(dot(surface.basis[2], incidence.l), 0.0) * incidence.attenuation * share.diffuse;
    let apart = under_light(f, light, irradiance);
    let together = (f.diffuse + f.specular) * (light.color * irradiance);
    var sum = select(together, apart.diffuse + apart.specular, has_own_specular(light));
    if TRANSMITS { sum += as_term(SPECULAR_TERM, from_behind(surface, v, light, incidence) * share.diffuse); }
    if ANY_OWN_AMBIENT { sum += as_term(AMBIENT_TERM, own_ambient(surface, light, incidence)); }
    return ungrouped(sum);
}

// The lights are written out if they are few, so that each one's kind and index are constants. Otherwise they are
// listed, with those in the grid last.
fn punctual_lighting(surface: Surface, v: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    var sum = vec3f(0.0);
#for light in FEW_LIGHTS
    sum += punctual_light(surface, v, punctual_lights_at(${light.number}), ${light.kind},
        visible_share(visibility, ${light.shadow}));
#endfor
#if LISTED_LIGHTS
    // Loops here test at their end: lavapipe runs a body once more when the test comes first.
    var i = 0u;
    loop {
        let light = punctual_lights_at(i);
        let lit = punctual_light(surface, v, light, light.kind, visible_share(visibility, light.shadow));
        if i < lighting.listed { sum += lit; }
        i++;
        if i >= lighting.listed { break; }
    }
#endif
#if LIGHT_GRID
    sum += grid_lighting(surface, v);
#endif
    return sum;
}

#if LIGHT_GRID
// Lights with a range, looked up in a grid over their box. Each slab of the grid has a bit for every
// light that reaches it, so a cell's lights are the AND of its three slabs.
@group(0) @binding(auto) var<table> light_grid: array<u32>;

fn grid_word(slabs: vec3u, word: u32) -> u32 {
    let at = slabs + vec3u(0u, 1u, 2u) * GRID_SLABS + word * 3u * GRID_SLABS;
    return light_grid_at(at.x) & light_grid_at(at.y) & light_grid_at(at.z);
}

// The lights of a cell that are yet to come: these bits of one word, and the words from `next_word` on.
struct Remaining {
    bits: u32,
    next_word: u32,
}

// Finding the next light apart from shading it keeps neighbouring pixels in step.
fn past_empty_words(slabs: vec3u, remaining: Remaining) -> Remaining {
    var left = remaining;
    loop {
        if left.bits == 0u && left.next_word < lighting.grid_words {
            left = Remaining(grid_word(slabs, left.next_word), left.next_word + 1u);
        }
        if left.bits != 0u || left.next_word >= lighting.grid_words { break; }
    }
    return left;
}

fn grid_lighting(surface: Surface, v: vec3f) -> vec3f {
    // The outermost slabs are empty.
    let cell = (surface.position - lighting.grid_corner) * lighting.grid_scale;
    let slabs = vec3u(clamp(cell, vec3f(0.0), vec3f(GRID_SLABS - 1)));
    var sum = vec3f(0.0);
    var left = past_empty_words(slabs, Remaining());
    loop {
        if left.bits != 0u {
            let light = punctual_lights_at(lighting.listed + 32u * (left.next_word - 1u) + firstTrailingBit(left.bits));
            sum += punctual_light(surface, v, light, select(u32(POINT), light.kind, ANY_SPOT), even_share(1.0));
        }
        left = past_empty_words(slabs, Remaining(left.bits & (left.bits - 1u), left.next_word));
        if left.bits == 0u { break; }
    }
    return sum;
}
#endif
