// Percentage-closer soft shadows (Fernando 2005): find how far the blockers are, then filter the map
// over the light's outline as seen past them.

const SEARCH_TAPS = 32;
const FILTER_TAPS = 64;
const GOLDEN_RATIO = 0.618034;

// Interleaved gradient noise (Jimenez 2014). It trades bands for grain, and is the same in every frame.
fn pixel_noise(pixel: vec2f) -> f32 {
    return fract(52.9829189 * fract(dot(floor(pixel), vec2f(0.06711056, 0.00583715))));
}

// A point of the light, in its half-axes: on a square for an area light, else on a disc.
fn point_on_light(radial: f32, tap: i32, noise: f32, square: bool) -> vec2f {
    let angle = 2.0 * PI * fract(f32(tap) * GOLDEN_RATIO + noise);
    let on_disc = sqrt(radial) * vec2f(cos(angle), sin(angle));
    // Concentric squares: the same share of the area lies inside each.
    let along = 8.0 * fract(angle / (2.0 * PI));
    let on_square = clamp(vec2f(abs(along - 4.0) - 2.0, abs(fract(along / 8.0 + 0.25) * 8.0 - 4.0) - 2.0), vec2f(-1.0), vec2f(1.0));
    return select(on_disc, sqrt(radial) * on_square, square);
}

// Texels that a ray moves sideways per unit of map depth, when it aims `offset` beside the light.
fn ray_spread(lookup: Lookup, shadow: Shadow, offset: vec3f) -> vec2f {
    let map_from_world = map_views[lookup.layer].map_from_world;
    let moved = map_from_world * vec4f(offset, 0.0);
    return (moved.xy - moved.w * lookup.at.xy) / (map_from_world * shadow.source).z;
}

fn blocker_depths(lookup: Lookup, corner: vec2f) -> vec4f {
    var depths = gathered(shadow_depths, corner, lookup.layer);
#if TRANSPARENT_CASTERS
    depths = max(depths, gathered(glass_depths, corner, 2 * lookup.layer));
#endif
    return depths;
}

fn soft_share(lookup: Lookup, receiver: Receiver, shadow: Shadow) -> f32 {
    let square = shadow.radius == 0.0;
    let to_light = safe_normalize(shadow.source.xyz - receiver.position * shadow.source.w);
    let across = any_perpendicular(to_light);
    let side = map_views[lookup.layer].size;
    let spread = mat2x2f(
        ray_spread(lookup, shadow, select(across * shadow.radius, shadow.half_width, square)),
        ray_spread(lookup, shadow, select(cross(to_light, across) * shadow.radius, shadow.half_height, square)),
    );
    let texels_per_depth = max(max(length(spread[0]), length(spread[1])), 1e-30);
    let noise = pixel_noise(receiver.pixel);

    // The taps crowd toward the centre, where thin, near blockers are. One counts only if it is far
    // enough from the receiver to hide some of the light from there.
    let search = clamp(map_views[lookup.layer].nearest_caster - lookup.at.z, 0.0, 2.0 * side / texels_per_depth);
    var gaps = vec2f(0.0);
    var tap = 0;
    loop {
        let reach = f32(tap) / f32(SEARCH_TAPS - 1);
        let place = lookup.at.xy + spread * point_on_light(1.0, tap, noise, square) * (search * reach);
        let corner = clamp(floor(place + 0.5), vec2f(1.0), vec2f(side - 1.0));
        let depths = blocker_depths(lookup, corner);
        let gap = depths - lookup.at.z;
        let blocks = vec4f((depths > receiver_depths(lookup, corner)) & (gap * 1.5 >= vec4f(search * reach)));
        gaps += vec2f(dot(gap, blocks), dot(vec4f(1.0), blocks));
        tap++;
        if tap >= SEARCH_TAPS { break; }
    }

    let outline = spread * (gaps.x / max(gaps.y, 1.0));
    let taps = select(FILTER_TAPS, 1, gaps.y == 0.0);
    var sum = 0.0;
    tap = 0;
    loop {
        let on_light = point_on_light((f32(tap) + noise) / f32(FILTER_TAPS), tap, noise, square);
        sum += bilinear_share(lookup, clamp(lookup.at.xy + outline * on_light, vec2f(1.0), vec2f(side - 1.0)));
        tap++;
        if tap >= taps { break; }
    }
    // A penumbra of less than a texel or two would show the texels' steps.
    let softness = smoothstep(1.0, 2.0, max(length(outline[0]), length(outline[1])));
    return mix(filtered_share(lookup), select(1.0, sum / f32(taps), lookup.covered), softness);
}
