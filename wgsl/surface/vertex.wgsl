// The vertex stage of every pass that draws the scene's geometry.
#include "frame.wgsl"
#include "surface/varyings.wgsl"

fn world_point(in: VertexInput, p: vec3f) -> vec3f {
    return vec4f(p, 1.0) * mat3x4f(in.row_x, in.row_y, in.row_z);
}

// The cofactor matrix is the inverse transpose times the determinant, and exists for a flattened mesh too.
fn world_normal(in: VertexInput, n: vec3f) -> vec3f {
    let scale = bitcast<f32>(in.tags.z);
    let x = in.row_x.xyz * scale;
    let y = in.row_y.xyz * scale;
    let z = in.row_z.xyz * scale;
    return safe_normalize(n * mat3x3f(cross(y, z), cross(z, x), cross(x, y)) * sign(scale));
}

#if POINTS || LINES
#include "surface/sprites.wgsl"
#endif

fn transformed(in: VertexInput) -> Varyings {
    var out: Varyings;
    let world = world_point(in, in.position);
    out.clip = frame.clip_from_world * vec4f(world, 1.0);
    var bulge = 0.0;
#if BULGE
    bulge = in.bulge / abs(bitcast<f32>(in.tags.z));
#endif
#if WORLD
    out.world = world;
#endif
#if STORED_MATERIAL || IDS
    out.tags = in.tags.xy;
#endif
#if MATERIAL_SELECTION
    let words = selected(materials[in.tags.x]);
    out.carried_0 = words[0];
#if CARRIES_1
    out.carried_1 = words[1];
#endif
#if CARRIES_2
    out.carried_2 = words[2];
#endif
#endif
#if TEXTURED
    out.uvs = in.uvs;
#endif
#if TANGENTS
    let tangent = in.tangent.xyz * mat3x3f(in.row_x.xyz, in.row_y.xyz, in.row_z.xyz);
    out.tangent = vec4f(safe_normalize(tangent), in.tangent.w * sign(bitcast<f32>(in.tags.z)));
#endif
#if FLAT
    out.centroid = world_point(in, in.centroid);
#endif
#if LIT_AT_CORNERS
    out.weights = vec4f(vec3f(vec3u(0u, 1u, 2u) == vec3u(in.index % 3u)), bulge);
    out.position_0 = world;
    out.position_1 = world_point(in, in.position_1);
    out.position_2 = world_point(in, in.position_2);
    out.normal_0 = world_normal(in, in.normal);
    out.normal_1 = world_normal(in, in.normal_1);
    out.normal_2 = world_normal(in, in.normal_2);
#if COLORS
    out.color_0 = in.color;
    out.color_1 = in.color_1;
    out.color_2 = in.color_2;
#endif
#else
#if NORMALS
#if !LIT_AT_VERTICES
    out.normal = vec4f(world_normal(in, in.normal), bulge);
#if STEADIED_NORMAL
    out.covered_normal = out.normal.xyz;
#endif
#endif
#endif
#if COLORS
    out.color = in.color;
#endif
#endif
#if WIREFRAME
    out.outline = in.edge_weights;
#endif
#if POINTS || LINES
    widen(in, &out);
#endif
    return out;
}
