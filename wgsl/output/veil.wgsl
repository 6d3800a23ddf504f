// Light from all around leaves a faint veil on a shadow catcher, however far from the objects. Where that met the
// picture's border, a figure would sit in a grey box on its page. So faint shadows fade out toward the border.
// A picture from a camera of the user's own, to be laid over a photograph, keeps them.
#include "camera.wgsl"

// At the border, shadows of up to this alpha are gone, and those of twice as much are untouched.
const VEIL = 0.1;
// The width of the fade, as a share of the picture's shorter side.
const VEIL_FADE = 0.2;

fn without_veil(alpha: f32, pixel: vec2f) -> f32 {
    let size = camera.size;
    let inside = smoothstep(vec2f(0.0), vec2f(VEIL_FADE * min(size.x, size.y)), min(pixel, size - pixel) - 0.5);
    return mix(clamp(2.0 * (alpha - VEIL), 0.0, alpha), alpha, max(inside.x * inside.y, 1.0 - camera.is_figure));
}
