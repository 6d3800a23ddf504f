// Takes the mean of one level and all the coarser ones. At the picture's own level, it mixes that into the light.
#include "effects/bloom/level.wgsl"
#include "output/picture.wgsl"

@group(0) @binding(auto) var own: UnfilteredTexture;
@group(0) @binding(auto) var coarser: UnfilteredTexture;

@compute @workgroup_size(8, 8)
fn up(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(result)) { return; }
    let nearest = vec2i(id.xy / 2u);
    let other = nearest + 2 * vec2i(id.xy % 2u) - 1;
    let spread = 0.5625 * texel_or_zero(coarser, nearest, false) + 0.0625 * texel_or_zero(coarser, other, false)
        + 0.1875 * texel_or_zero(coarser, vec2i(nearest.x, other.y), false)
        + 0.1875 * texel_or_zero(coarser, vec2i(other.x, nearest.y), false);
    let texel = textureLoad(own, id.xy, 0);
    var sum = mix(spread, texel, 1.0 / (settings.last_level - settings.level + 1.0));
    if settings.level == 0.0 {
        // What would leave the picture stays where it is, so none is lost and an even picture stays even.
        let light = texel.rgb + settings.share * (spread.rgb - texel.rgb * spread.a);
        // A glow over the background must cover enough of it to be shown.
        sum = vec4f(light, max(texel.a, saturate(brightest_of(light) * picture.exposure)));
    }
    textureStore(result, id.xy, rounded_to_half(sum));
}
