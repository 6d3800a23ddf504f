// Shades one surface of each listed pixel, and gives that colour to all of its samples. The pixel is listed again
// if it has others.
#include "compute_raster/list.wgsl"
#include "compute_raster/listed.wgsl"
#include "compute_raster/point.wgsl"
#include "compute_raster/samples.wgsl"
#include "lighting/terms.wgsl"
#include "material/surface.wgsl"
#include "output/picture.wgsl"
#include "camera.wgsl"
#if HAS_BRDF
#include "lighting/radiance.wgsl"
#include "shading/pixel_visibility.wgsl"
#endif

// A surface's layer is the first of its samples, and its alpha has a bit for each.
#if DEVELOPED
@group(0) @binding(auto) var deferred_colors: texture_storage_2d_array<rgba8unorm, write>;
#else
@group(0) @binding(auto) var deferred_colors: texture_storage_2d_array<rgba16float, write>;
#endif
#if MANY_MATERIALS
@group(1) @binding(auto) var<table> materials: array<Material>;
#else
@group(1) @binding(auto) var<uniform> shared_material: Material;

fn materials_at(row: u32) -> Material {
    return shared_material;
}
#endif

fn reflected_at(found: VisiblePoint, sampled: MaterialSample, pixel: vec2u) -> vec3f {
    var point = found.point;
#if HAS_BRDF
    var visibility = visibility_in_pixel(point, 1.0, vec2f(pixel) + 0.5, 0u);
    if FLAT { point.position = world_position(found.placement, pool_vec3(run.part[0].centroid, found.triangle)); }
    return reflected_radiance(surface_at(point, sampled), to_viewer(point.position), &visibility);
#else
    return as_term(EMISSION_TERM, base_color(surface_at(point, sampled).material));
#endif
}

// Samples lie on one smooth surface if they are within this share of a pixel of its plane.
const SAME_SURFACE = 0.2;

// `first` is 1 for the sample that was `found`.
fn same_surface(found: VisiblePoint, ids: vec4u, first: vec4u, pixel: vec2u) -> vec4<bool> {
    let id = dot(ids, first);
    let depths = depths_in(pixel);
    let near = abs(depths - found.depths) <= SAME_SURFACE * (run.depth_per_pixel.x + run.depth_per_pixel.y * depths);
    let lowest = id - 2u * found.triangle - (id & 1u);
    let same_side = (ids - lowest < vec4u(2u * run.triangles)) & (((ids ^ vec4u(id)) & vec4u(1u)) == vec4u(0u));
    const IS_SMOOTH = !FLAT && !FACE_COLORS && !FACE_VALUES && MARK_ENDS == 0;
    return (ids == vec4u(id)) | (near & same_side & vec4<bool>(IS_SMOOTH));
}

@compute @workgroup_size(GROUP)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if MULTISAMPLED && id.x == 0u { start_list(); }
    if id.x >= listed.length { return; }
    let entry = listed.entries[id.x];
    let pixel = vec2u(entry, entry >> 14u) & vec2u(0x3fffu);
    let left = select(1u, entry >> 28u, MULTISAMPLED);
    let first = vec4u(vec4u(left & ~(left - 1u)) == vec4u(1u, 2u, 4u, 8u));
    let ids = ids_in(pixel);
    // A sphere is shaded in the middle of its samples.
    let taken = select(vec4f(first), vec4f(ids == vec4u(dot(ids, first))), MARK_ENDS > 0);
    var sample = vec2f(dot(SAMPLE_OFFSETS_X, taken), dot(SAMPLE_OFFSETS_Y, taken));
    if MARK_ENDS > 0 { sample /= dot(taken, vec4f(1.0)); }
    let found = point_of_id(dot(ids, first), pixel, sample);
    let alike = same_surface(found, ids, first, pixel);
    let samples = select(1u, left & as_bits(alike), MULTISAMPLED);
    if MULTISAMPLED && samples != left { append(entry & ~(samples << 28u)); }
    let point = found.point;
    let sampled = sample_material(materials_at(point.material), point);
    let own = as_term(EMISSION_TERM, emission(point, sampled, to_viewer(point.position)));
    let light = own + reflected_at(found, sampled, pixel);
    let color = opaque_output(select(fogged(light, point.position), light, SPLITS_TERMS)).rgb;
    let layer = dot(first, vec4u(0u, 1u, 2u, 3u));
    textureStore(deferred_colors, pixel, layer, vec4f(color, f32(samples) * select(1.0, 1.0 / 15.0, DEVELOPED)));
}
