// How much of each shadow-casting light reaches a point.

// Rays tell apart what reaches a matte lobe and a highlight, and colours.
struct Share {
    diffuse: vec3f,
    specular: vec3f,
}

// In a general shader, these counts are only the room that there is.
struct Visibility {
    shares: array<f32, max(SHADOW_COUNT, 1)>,
    by_rays: array<Share, max(RAY_SHADOW_COUNT, 1)>,
}

fn even_share(share: f32) -> Share {
    return Share(vec3f(share), vec3f(share));
}

fn unshadowed() -> Visibility {
    var visibility: Visibility;
#for index in SHADOW_COUNT
    visibility.shares[${index}] = 1.0;
#endfor
#for index in RAY_SHADOW_COUNT
    visibility.by_rays[${index}] = even_share(1.0);
#endfor
    return visibility;
}

// `shadow` is a light's number among the shadows, or negative if it casts none.
fn visible_share(visibility: ptr<function, Visibility>, shadow: i32) -> Share {
    var share = even_share(1.0);
    if SHADOW_COUNT > 0 {
        share = even_share(select(1.0, (*visibility).shares[clamp(shadow, 0, max(SHADOW_COUNT, 1) - 1)], shadow >= 0));
    }
    if RAY_SHADOW_COUNT > 0 && shadow >= FIRST_RAY_SHADOW {
        share = (*visibility).by_rays[max(shadow - FIRST_RAY_SHADOW, 0)];
    }
    return share;
}

// For light from all around. An occlusion texture has baked in some of what rays find, so the darker counts.
fn surrounding_share(visibility: ptr<function, Visibility>, shadow: i32, occlusion: f32) -> Share {
    if RAY_SHADOW_COUNT == 0 { return even_share(occlusion); }
    let share = visible_share(visibility, shadow);
    return Share(min(share.diffuse, vec3f(occlusion)), min(share.specular, vec3f(occlusion)));
}
