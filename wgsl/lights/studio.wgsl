// StudioLight: a grey room with soft boxes, in the camera's space.
// It needs no texture, so a first picture does not wait for prefiltering.

const KEY_BOX = vec3f(-0.48, 0.6, 0.64);
const KEY_SHARPNESS = 18.0;
const KEY_RADIANCE = 2.0;

// A soft box as a spherical Gaussian. Blurring it widens it and keeps its power.
fn soft_box(d: vec3f, toward: vec3f, sharpness: f32, blur: f32) -> f32 {
    let blurred = sharpness / (1.0 + sharpness * blur);
    return blurred / sharpness * exp(blurred * (dot(d, toward) - 1.0));
}

fn studio_radiance(d: vec3f, roughness: f32) -> vec3f {
    let alpha = roughness * roughness;
    let blur = min(3.0 * alpha * alpha, 0.5);
    let above_horizon = d.y * inverseSqrt(d.y * d.y + 0.01 + 2.0 * blur);
    let room = 0.17 + 0.10 * above_horizon;
    let key = KEY_RADIANCE * soft_box(d, KEY_BOX, KEY_SHARPNESS, blur);
    let fill = 0.8 * soft_box(d, vec3f(0.8, 0.0, 0.6), 10.0, blur);
    return vec3f(room + key + fill);
}
