// The outputs that describe the nearest surface. Each is an expression in the table of wgpu_shading/outputs.py.
#include "camera.wgsl"
#include "geometry/surface_point.wgsl"

// The triangle, segment or point that is seen.
struct Primitive {
    // Of its instance.
    row: u32,
    label: u32,
    // In its geometry, with the weights of its vertices. Only an output that reads "face" is given these.
    // A cap's number is −1 less the copy that it closes.
    number: u32,
    weights: vec3f,
}

struct Aovs {
#for aov in AOVS
    @location(${aov.number}) aov_${aov.number}: ${aov.wgsl_type},
#endfor
#if WRITES_DEPTH || MARK_ENDS
    @builtin(frag_depth) nearness: f32,
#endif
}

// `depth` is along the view axis, and `id` the instance's. Positions are relative to `camera.origin`.
#if READS_SURFACE
fn aovs_at(point: SurfacePoint, depth: f32, id: u32, primitive: Primitive, surface: Surface) -> Aovs {
#else
fn aovs_at(point: SurfacePoint, depth: f32, id: u32, primitive: Primitive) -> Aovs {
#endif
    var out: Aovs;
#for aov in AOVS
    out.aov_${aov.number} = ${aov.expression};
#endfor
    return out;
}
