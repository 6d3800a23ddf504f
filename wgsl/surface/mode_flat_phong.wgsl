// Phong shading lights each pixel. Flat shading lights the face's centroid, with the face's normal.

fn shaded(in: Varyings, c: Covering, side: f32, sample: u32) -> vec3f {
#if STEADIED_NORMAL
    let normal = steadied(in.normal.xyz, in.covered_normal);
#else
    let normal = in.normal.xyz;
#endif
#if SHADOWED
    let seen_side = vec4f(normal * side, in.normal.w);
#if MAPPED_0
    find_mapped_light_shares(in, c.alpha);
#else
    find_light_shares(receiver_at(in.clip.xy, sample, in.world, seen_side, c.alpha));
#endif
    fade_at_terminator(in.world, seen_side);
#endif
#if FLAT
    let position = in.centroid;
#else
    let position = in.world;
#endif
    return light_at(c, position, normal, tangent_of(in), c.color, side);
}
