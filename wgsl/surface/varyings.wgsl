// What the vertex stage is given and hands on. The renderer builds vertex buffers from these names.

struct VertexInput {
    @builtin(vertex_index) index: u32,
    // Per instance: the rows of world_from_object; then the material, the id and the normals' scale.
    @location(0) row_x: vec4f,
    @location(1) row_y: vec4f,
    @location(2) row_z: vec4f,
    @location(3) tags: vec4u,
    @location(4) position: vec3f,
#if NORMALS
    @location(5) normal: vec3f,
#endif
#if COLORS
    @location(6) color: vec4f,
#endif
#if TEXTURED
    @location(7) uvs: vec4f,
#endif
#if TANGENTS
    @location(8) tangent: vec4f,
#endif
#if BULGE
    @location(9) bulge: f32,
#endif
#if FLAT
    @location(10) centroid: vec3f,
#endif
#if LIT_AT_CORNERS
    // The next two vertices. For a triangle's first vertex, those are its other corners.
    @location(10) position_1: vec3f,
    @location(11) position_2: vec3f,
    @location(12) normal_1: vec3f,
    @location(13) normal_2: vec3f,
#if COLORS
    @location(14) color_1: vec4f,
    @location(15) color_2: vec4f,
#endif
#endif
#if WIREFRAME
    @location(10) edge_weights: vec3f,
#endif
#if POINTS || LINES
    @location(10) pixels: f32,
#endif
#if LINES
    @location(11) other_end: vec3f,
#endif
}

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
#if WORLD
    @location(0) world: vec3f,
#endif
#if STORED_MATERIAL || IDS
    @location(1) @interpolate(flat) tags: vec2u,
#endif
#if TEXTURED
    @location(2) uvs: vec4f,
#endif
#if TANGENTS
    @location(3) tangent: vec4f,
#endif
#if LIT_AT_CORNERS
    // The barycentric weights, and the bulge.
    @location(4) weights: vec4f,
    @location(5) @interpolate(flat) position_0: vec3f,
    @location(6) @interpolate(flat) position_1: vec3f,
    @location(7) @interpolate(flat) position_2: vec3f,
    @location(8) @interpolate(flat) normal_0: vec3f,
    @location(9) @interpolate(flat) normal_1: vec3f,
    @location(10) @interpolate(flat) normal_2: vec3f,
#if COLORS
    @location(11) @interpolate(flat) color_0: vec4f,
    @location(12) @interpolate(flat) color_1: vec4f,
    @location(13) @interpolate(flat) color_2: vec4f,
#endif
#else
#if LIT_AT_VERTICES
    @location(4) front_light: vec3f,
#if TWO_SIDED
    @location(5) back_light: vec3f,
#endif
#if STEADIED_LIGHT
    @location(12) @interpolate(perspective, centroid) covered_front_light: vec3f,
#if TWO_SIDED
    @location(13) @interpolate(perspective, centroid) covered_back_light: vec3f,
#endif
#endif
#else
#if NORMALS
    // The normal, and the bulge.
    @location(4) normal: vec4f,
#if STEADIED_NORMAL
    @location(5) @interpolate(perspective, centroid) covered_normal: vec3f,
#endif
#endif
#endif
#if COLORS
    @location(6) color: vec4f,
#endif
#endif
#if FLAT
    @location(7) @interpolate(flat) centroid: vec3f,
#endif
// The members in which the batch's materials differ.
#if CARRIES_0
    @location(9) @interpolate(flat) carried_0: vec4f,
#endif
#if CARRIES_1
    @location(10) @interpolate(flat) carried_1: vec4f,
#endif
#if CARRIES_2
    @location(11) @interpolate(flat) carried_2: vec4f,
#endif
// Where the point lies in each light's shadow map.
#if MAPPED_0
    @location(12) mapped_0: vec4f,
#endif
#if MAPPED_1
    @location(13) mapped_1: vec4f,
#endif
#if MAPPED_2
    @location(14) mapped_2: vec4f,
#endif
#if MAPPED_3
    @location(15) mapped_3: vec4f,
#endif
#if WIREFRAME || POINTS
    @location(7) @interpolate(linear) outline: vec3f,
#endif
}
