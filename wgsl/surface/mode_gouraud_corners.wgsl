// Gouraud shading with textures or shadows. Those vary per pixel and act on each light apart, so the
// pixel lights its triangle's three corners itself, and interpolates.

fn shaded(in: Varyings, c: Covering, side: f32, sample: u32) -> vec3f {
    // A pixel's centre can lie far outside a thin triangle that covers one of its samples.
    let limited = max(in.weights.xyz, vec3f(-0.25));
    let weights = limited / dot(limited, vec3f(1.0));
#if SHADOWED
    let seen_side = vec4f(mat3x3f(in.normal_0, in.normal_1, in.normal_2) * weights * side, in.weights.w);
    find_light_shares(receiver_at(in.clip.xy, sample, in.world, seen_side, c.alpha));
    fade_at_terminator(in.world, seen_side);
#endif
#if COLORS
    let colors = mat3x3f(in.color_0.rgb, in.color_1.rgb, in.color_2.rgb);
#else
    let colors = mat3x3f(c.color, c.color, c.color);
#endif
    let corners = mat3x3f(
        light_at(c, in.position_0, in.normal_0, tangent_of(in), colors[0], side),
        light_at(c, in.position_1, in.normal_1, tangent_of(in), colors[1], side),
        light_at(c, in.position_2, in.normal_2, tangent_of(in), colors[2], side),
    );
    return max(corners * weights, vec3f(0.0));
}
