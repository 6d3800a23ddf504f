// Draws the caps or the sides of shadow volumes, for z-fail counting (Everitt and Kilgard 2002).
// No far cap may be clipped: in perspective the far plane is at infinity, and otherwise depth is clamped.
#include "frame.wgsl"
#include "shadows/volume_mesh.wgsl"

#if CAPS
@group(0) @binding(5) var<storage, read> triangles: array<vec4u>;
@group(0) @binding(8) var<storage, read> facing: array<u32>;
#else
@group(0) @binding(9) var<storage, read> sides: array<vec4u>;
#endif

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
#if CLAMP_DEPTH
    @location(0) @interpolate(perspective, sample) depth: vec2f,
#endif
}

fn projected(world: vec3f, far: bool) -> Varyings {
    // Almost to infinity, because a parallel projection cannot draw points that are all the way there.
    const FAR_W = 1e-5;
    let from_point = vec4f(world - shadow.source.xyz * (1.0 - FAR_W), FAR_W);
    let along_direction = vec4f(world - shadow.source.xyz * job.scene_size, 1.0);
    let extruded = select(along_direction, from_point, shadow.source.w > 0.0);
    let clip = frame.clip_from_world * select(vec4f(world, 1.0), extruded, far);
#if CLAMP_DEPTH
    return Varyings(vec4f(clip.xy, 0.5 * clip.w, clip.w), clip.zw);
#else
    return Varyings(clip);
#endif
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let item = index / 6u;
    let corner = index % 6u;
#if CAPS
    // The near cap faces the light and the far cap away from it.
    let far = corner >= 3u;
    let reversed = (facing[item] == 0u) != far;
    let vertex = triangles[item % job.triangles][select(corner % 3u, 2u - corner % 3u, reversed)];
    return projected(volume_vertex(item / job.triangles, vertex), far);
#else
    // end, start, far start; end, far start, far end
    let side = sides[item];
    let at_end = ((0x29u >> corner) & 1u) == 1u;
    return projected(volume_vertex(side.z, select(side.x, side.y, at_end)), ((0x34u >> corner) & 1u) == 1u);
#endif
}

#if CLAMP_DEPTH
@fragment
fn fragment(in: Varyings) -> @builtin(frag_depth) f32 {
    return saturate(in.depth.x / in.depth.y);
}
#endif
