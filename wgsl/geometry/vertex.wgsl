// A vertex, and how an instance places it in the world.
#include "common.wgsl"
#include PLACEMENT_STRUCT

// Whatever a shader does not ask for keeps the value that `bare_vertex` gives it, and costs nothing.
struct Vertex {
    position: vec3f,
    normal: vec3f,
    // How far the curved surface that the normals imply may rise above the triangles.
    sagitta: f32,
    color: vec4f,
    // Both UV sets.
    uvs: vec4f,
    // With the bitangent's sign last.
    tangent: vec4f,
    // What a thickness along the normal is multiplied by.
    scale: f32,
    // For a colour map.
    value: f32,
    // Of a sphere, or of a tube's end.
    radius: f32,
}

fn bare_vertex() -> Vertex {
    return Vertex(vec3f(0.0), vec3f(0.0), 0.0, vec4f(1.0), vec4f(0.0), vec4f(0.0), 1.0, 0.0, 0.0);
}

fn world_position(placement: Placement, position: vec3f) -> vec3f {
    return vec4f(position, 1.0) * mat3x4f(placement.row_x, placement.row_y, placement.row_z);
}

// The cofactor matrix is the inverse transpose times the determinant, and exists for a flattened mesh too.
fn cofactors(placement: Placement) -> mat3x3f {
    let x = placement.row_x.xyz * placement.inverse_scale;
    let y = placement.row_y.xyz * placement.inverse_scale;
    let z = placement.row_z.xyz * placement.inverse_scale;
    return mat3x3f(cross(y, z), cross(z, x), cross(x, y));
}

fn placed(placement: Placement, vertex: Vertex) -> Vertex {
    let tangent = vertex.tangent.xyz * mat3x3f(placement.row_x.xyz, placement.row_y.xyz, placement.row_z.xyz);
    let normal = vertex.normal * cofactors(placement);
    let own_color = vec4f(unpack2x16float(placement.color.x), unpack2x16float(placement.color.y));
    return Vertex(
        world_position(placement, vertex.position),
        safe_normalize(normal * sign(placement.inverse_scale)),
        vertex.sagitta / abs(placement.inverse_scale),
        select(vertex.color, vertex.color * own_color, INSTANCE_COLORS),
        vertex.uvs,
        vec4f(safe_normalize(tangent), vertex.tangent.w * sign(placement.inverse_scale)),
        vertex.scale * abs(dot(placement.row_x.xyz, cofactors(placement)[0])) / max(length(normal), 1e-30),
        vertex.value,
        vertex.radius / abs(placement.inverse_scale),
    );
}
