// StudioLight: a grey room with soft boxes, in the camera's space.
// It needs no texture, so a first picture does not wait for prefiltering. Only its key box is bright enough
// to aim rays at.

const KEY_BOX = vec3f(-0.48, 0.6, 0.64);
const KEY_SHARPNESS = 18.0;
const KEY_RADIANCE = 2.0;

// A soft box as a spherical Gaussian. Blurring it widens it and keeps its power.
fn soft_box(d: vec3f, toward: vec3f, sharpness: f32, blur: f32) -> f32 {
    let blurred = sharpness / (1.0 + sharpness * blur);
    return blurred / sharpness * exp(blurred * (dot(d, toward) - 1.0));
}

fn room_radiance(d: vec3f, roughness: f32) -> vec3f {
    let alpha = roughness * roughness;
    let blur = min(3.0 * alpha * alpha, 0.5);
    let above_horizon = d.y * inverseSqrt(d.y * d.y + 0.01 + 2.0 * blur);
    let room = 0.17 + 0.10 * above_horizon;
    let key = KEY_RADIANCE * soft_box(d, KEY_BOX, KEY_SHARPNESS, blur);
    let fill = 0.8 * soft_box(d, vec3f(0.8, 0.0, 0.6), 10.0, blur);
    return vec3f(room + key + fill);
}

fn in_room(light: StudioLight, direction: vec3f) -> vec3f {
    return (light.room_from_world * vec4f(direction, 0.0)).xyz;
}

fn studio_evaluate(light: StudioLight, at: LitPoint) -> MeanRadiance {
    let specular = room_radiance(in_room(light, dominant_direction(at)), at.roughness);
    return MeanRadiance(light.color * room_radiance(in_room(light, at.normal), 1.0), light.color * specular);
}

fn studio_sample(light: StudioLight, position: vec3f, u: vec2f) -> vec3f {
    let cosine = 1.0 + log(max(u.x, 1e-9)) / KEY_SHARPNESS;
    let toward_key = basis_around(KEY_BOX) * vec3f(on_disc(vec2f(saturate(1.0 - cosine * cosine), u.y)), cosine);
    return (vec4f(toward_key, 0.0) * light.room_from_world).xyz;
}

fn studio_pdf(light: StudioLight, position: vec3f, l: vec3f) -> f32 {
    return KEY_SHARPNESS / (2.0 * PI) * soft_box(in_room(light, l), KEY_BOX, KEY_SHARPNESS, 0.0);
}

fn studio_radiance(light: StudioLight, position: vec3f, l: vec3f) -> Arrival {
    let key = KEY_RADIANCE * soft_box(in_room(light, l), KEY_BOX, KEY_SHARPNESS, 0.0);
    return Arrival(light.color * room_radiance(in_room(light, l), 0.0), light.color * key, FAR_AWAY, 0.0);
}

fn studio_importance(light: StudioLight, position: vec3f, n: vec3f) -> f32 {
    return brightest_of(light.color) * KEY_RADIANCE / KEY_SHARPNESS;
}

fn studio_ray_share(light: StudioLight, at: LitPoint) -> f32 { return 0.25; }
