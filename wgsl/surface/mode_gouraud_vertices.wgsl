// Gouraud shading in the vertex stage, for surfaces with neither textures nor shadows.

fn light_vertex(in: VertexInput, out: ptr<function, Varyings>) {
    let c = covering(*out);
    let position = world_point(in, in.position);
    let normal = world_normal(in, in.normal);
    (*out).front_light = light_at(c, position, normal, tangent_of(*out), c.color, 1.0);
#if TWO_SIDED
    (*out).back_light = light_at(c, position, normal, tangent_of(*out), c.color, -1.0);
#endif
}

fn shaded(in: Varyings, c: Covering, side: f32, sample: u32) -> vec3f {
    // A pixel's centre can lie outside the triangle that covers some of its samples.
#if TWO_SIDED
    return max(select(in.front_light, in.back_light, side < 0.0), vec3f(0.0));
#else
    return max(in.front_light, vec3f(0.0));
#endif
}
