// A normal map lights bumps beyond a curved surface's terminator, where its facets' shadows begin in teeth.
#include "shadows/receiver.wgsl"

fn terminator_fade(receiver: Receiver, shadow: Shadow) -> f32 {
    // The cosine, about 9° from the terminator, at which the light is whole again.
    const FADE = 0.15;
    let faded = smoothstep(0.0, FADE, dot(receiver.normal, to_light(shadow.source, receiver.position)));
    return select(1.0, faded, NORMAL_TEXTURE && receiver.sagitta > 0.0);
}
