// Draws an environment image wherever nothing else is.
#include "output/picture.wgsl"
#include "shading/backdrop_image.wgsl"

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = fullscreen_corner(index);
    let direction = backdrop.ahead + corner.x * backdrop.right + corner.y * backdrop.up;
    return Varyings(vec4f(corner, select(1.0, 0.0, REVERSED_DEPTH), 1.0), direction);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let direction = normalize(in.direction);
    return opaque_output(backdrop_radiance(direction, length(dpdy(direction))));
}
