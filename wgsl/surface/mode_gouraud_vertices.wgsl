// Gouraud shading in the vertex stage, for surfaces with neither textures nor shadows.

fn light_vertex(in: VertexInput, out: ptr<function, Varyings>) {
    let c = covering(*out);
    let position = world_point(in, in.position);
    let normal = world_normal(in, in.normal);
    (*out).front_light = light_at(c, position, normal, tangent_of(*out), c.color, 1.0);
#if TWO_SIDED
    (*out).back_light = light_at(c, position, normal, tangent_of(*out), c.color, -1.0);
#endif
#if STEADIED_LIGHT
    (*out).covered_front_light = (*out).front_light;
#if TWO_SIDED
    (*out).covered_back_light = (*out).back_light;
#endif
#endif
}

fn shaded(in: Varyings, c: Covering, side: f32, sample: u32) -> vec3f {
    var light = in.front_light;
#if TWO_SIDED
    light = select(light, in.back_light, side < 0.0);
#endif
#if STEADIED_LIGHT
    var covered = in.covered_front_light;
#if TWO_SIDED
    covered = select(covered, in.covered_back_light, side < 0.0);
#endif
    light = steadied(light, covered);
#endif
    return max(light, vec3f(0.0));
}
