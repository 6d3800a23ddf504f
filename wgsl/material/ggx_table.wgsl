// Integrals of the GGX lobe by roughness and view angle. tools/fit_ggx_table.py makes the table.

@group(1) @binding(auto) var ggx_table: texture_2d<f32>;
@group(1) @binding(auto) var linear_sampler: sampler;

struct GgxAlbedo {
    // With a Fresnel term of 1.
    total: f32,
    // Weighted by Schlick's (1 − v·h)⁵.
    fresnel: f32,
    // The mean of 1 − (1 − v·h)⁵ over a matte lobe.
    entering: f32,
}

// The upper half holds the albedos, the lower half the cosine transforms.
fn ggx_table_entry(half: f32, roughness: f32, n_dot_v: f32) -> vec4f {
    let size = vec2f(textureDimensions(ggx_table));
    let cell = vec2f(roughness, sqrt(saturate(1.0 - n_dot_v))) * (size.x - 1.0) + 0.5;
    return textureSampleLevel(ggx_table, linear_sampler, cell / size + vec2f(0.0, 0.5 * half), 0.0);
}

fn ggx_albedo(roughness: f32, n_dot_v: f32) -> GgxAlbedo {
    let entry = ggx_table_entry(0.0, roughness, n_dot_v);
    return GgxAlbedo(entry.x, entry.y, entry.z);
}

fn ggx_cosine_fit(roughness: f32, n_dot_v: f32) -> vec4f {
    return ggx_table_entry(1.0, roughness, n_dot_v);
}
