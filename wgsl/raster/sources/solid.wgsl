// A shape that fills its triangles.

fn inside_outline(at: Interpolants) -> vec4<bool> {
    return vec4<bool>(true);
}
