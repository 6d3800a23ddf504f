// An image of the surroundings. Shading looks up its prefiltered copies, by the split sum of Karis 2013. Rays are
// aimed at its radiance above the mean, by a list that rendering/lighting/environment_samples.py makes.
#include "lights/image_space.wgsl"
#include PEAKS_STRUCT

@group(0) @binding(auto) var<uniform> environment_peaks: array<Peaks, ENVIRONMENTS>;
@group(0) @binding(auto) var environment_atlas: texture_2d_array<f32>;
@group(0) @binding(auto) var environment_sampler: sampler;

fn atlas_level(light: EnvironmentLight, level: u32, uv: vec2f) -> vec4f {
    return textureSampleLevel(environment_atlas, environment_sampler, place_in_atlas(level, uv), light.layer, 0.0);
}

fn atlas_toward(light: EnvironmentLight, level: u32, direction: vec3f) -> vec4f {
    return atlas_level(light, level, equirect_from_direction(into_image(direction, light.turn, light.z_up)));
}

// D·V·(n·l), for the GGX `alpha`.
fn cosine_lobe(alpha: f32, n_dot_l: f32, n_dot_v: f32, l_dot_v: f32) -> f32 {
    let lit = max(n_dot_l, 0.0);
    let cos2_h = saturate((lit + n_dot_v) * (lit + n_dot_v) / max(2.0 + 2.0 * l_dot_v, 1e-6));
    let distribution = distribution_ggx(alpha, sqrt(cos2_h), 1.0 - cos2_h);
    return distribution * visibility_smith_ggx(alpha, max(lit, LEAST_COSINE), n_dot_v) * lit;
}

// The prefiltered image holds a round lobe, but off the normal the real one is long, and cut by the horizon. That
// shows around small bright lights. So the image's peaks are shaded with both lobes, and the ratio corrects the
// lookup. A smooth image has no peaks. `r` is where `blurred` was looked up, in the image's space.
fn peak_correction(light: EnvironmentLight, at: LitPoint, blurred: vec3f, r: vec3f) -> f32 {
    // A peak of this angular variance widens α² by about an eighth of it.
    const WIDENING = 0.12;
    let n = into_image(at.normal, light.turn, light.z_up);
    let v = into_image(at.v, light.turn, light.z_up);
    let n_dot_v = max(dot(n, v), LEAST_COSINE);
    let alpha2 = at.roughness * at.roughness * at.roughness * at.roughness;
    var sums = vec2f(0.0);
    var i = 0u;
    loop {
        let peak = environment_peaks[light.layer].directions[i];
        let widened = alpha2 + WIDENING * environment_peaks[light.layer].variances[i].x;
        let alpha = sqrt(min(widened, 1.0));
        let toward_r = dot(r, peak.xyz);
        let real = cosine_lobe(alpha, dot(n, peak.xyz), n_dot_v, dot(v, peak.xyz));
        // A lobe much narrower than the peak sees its shape, of which one direction says nothing.
        sums += vec2f(real, cosine_lobe(alpha, toward_r, 1.0, toward_r)) * (peak.w * alpha2 / max(widened, 1e-12));
        i++;
        // Head on, the two lobes are the same.
        if i >= light.peak_count || n_dot_v > 0.99999 { break; }
    }
    sums /= vec2f(ggx_albedo(at.roughness, n_dot_v).total, ggx_albedo(at.roughness, 1.0).total);
    let rest = max(dot(blurred, vec3f(1.0 / 3.0)) - sums.y, 0.5 * light.rest) + 1e-20;
    return (sums.x + rest) / (sums.y + rest);
}

fn environment_evaluate(light: EnvironmentLight, at: LitPoint) -> MeanRadiance {
    let r = into_image(dominant_direction(at), light.turn, light.z_up);
    let uv = equirect_from_direction(r);
    let level = at.roughness * f32(ROUGHEST_LEVEL);
    let below = min(u32(level), ROUGHEST_LEVEL - 1u);
    let blurred = mix(atlas_level(light, below, uv), atlas_level(light, below + 1u, uv), level - f32(below)).rgb;
    let specular = blurred * peak_correction(light, at, blurred, r);
    return MeanRadiance(light.color * atlas_toward(light, IRRADIANCE_LEVEL, at.normal).rgb, light.color * specular);
}

// The list takes a while to make, so shading goes without it.
#if SAMPLES_LIGHTS
@group(0) @binding(auto) var<storage, read> importance_samples: array<vec2f>;

fn environment_sample(light: EnvironmentLight, position: vec3f, u: vec2f) -> vec3f {
    let index = light.layer * IMPORTANCE_SAMPLES + min(u32(u.x * IMPORTANCE_SAMPLES), IMPORTANCE_SAMPLES - 1u);
    return out_of_image(direction_from_equirect(importance_samples[index]), light.turn, light.z_up);
}
#endif

fn environment_pdf(light: EnvironmentLight, position: vec3f, l: vec3f) -> f32 {
    return max(dot(atlas_toward(light, 0u, l).rgb, vec3f(1.0 / 3.0)) - light.mean, 0.0) / max(light.excess, 1e-30);
}

fn environment_radiance(light: EnvironmentLight, position: vec3f, l: vec3f) -> Arrival {
    let stored = atlas_toward(light, 0u, l);
    let above_mean = saturate(1.0 - light.mean / max(dot(stored.rgb, vec3f(1.0 / 3.0)), 1e-30));
    return Arrival(stored.rgb * light.color, stored.rgb * light.color * above_mean, FAR_AWAY, stored.a);
}

fn environment_importance(light: EnvironmentLight, position: vec3f, n: vec3f) -> f32 {
    return brightest_of(light.color) * light.excess / (2.0 * PI);
}

fn environment_ray_share(light: EnvironmentLight, at: LitPoint) -> f32 {
    let bright = light.excess / max(4.0 * PI * light.mean, 1e-30);
    return min(bright, 0.75) * mix(1.0, 0.25 + 0.5 * at.roughness, at.gloss);
}
