// Draws the caps or the sides of shadow volumes, for z-fail counting (Everitt and Kilgard 2002).
// No far cap may be clipped: in perspective the far plane is at infinity, and otherwise nothing is clipped by depth.
#include "shadows/stencil/volume_depth.wgsl"
#include "shadows/stencil/volume_mesh.wgsl"

#if CAPS
@group(0) @binding(auto) var<storage, read> triangles: array<vec4u>;
@group(0) @binding(auto) var<storage, read> facing: array<u32>;
#else
@group(0) @binding(auto) var<storage, read> sides: array<vec4u>;
#endif

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    @location(0) world: vec3f,
}

fn projected(world: vec3f, far: bool) -> Varyings {
    // A far cap is flat, so that of a triangle that fills much of a near light's view needs more room.
    // Infinity will not do: a parallel projection cannot draw it.
    let reach = 1.1 * shadow.scene_size * select(1.0, 100.0, shadow.source.w > 0.0);
    let extruded = world + safe_normalize(world * shadow.source.w - shadow.source.xyz) * reach;
    let position = select(world, extruded, far);
    let clip = clip_position(position);
    let z = select(0.5 * clip.w, clip.z, is_perspective());
    return Varyings(vec4f(clip.xy, z, clip.w), position);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let item = index / 6u;
    let corner = index % 6u;
#if CAPS
    // The near cap faces the light and the far cap away from it.
    let far = corner >= 3u;
    let reversed = (facing[casters.first_slot + item] == 0u) != far;
    let vertex = triangles[item % casters.triangles][select(corner % 3u, 2u - corner % 3u, reversed)];
    return projected(volume_vertex(item / casters.triangles, vertex), far);
#else
    // end, start, far start; end, far start, far end
    let side = sides[3u * casters.first_slot + item];
    let at_end = ((0x29u >> corner) & 1u) == 1u;
    return projected(volume_vertex(side.z, select(side.x, side.y, at_end)), ((0x34u >> corner) & 1u) == 1u);
#endif
}

@fragment
fn fragment(in: Varyings, @builtin(sample_index) sample: u32) -> @builtin(frag_depth) f32 {
    return stored_depth(depth_at_sample(in.world, in.clip.xy, sample));
}
