// Applies the textures of glTF's extensions, each from the channel that its specification names.

fn with_layer_textures(material: Material, textures: TextureSamples, scale: f32) -> Material {
    var m = material;
    m.specular *= textures.specular_weight.a;
    m.specular_color *= textures.specular.rgb;
    m.transmission *= textures.transmission.r;
    m.thickness *= textures.thickness.g * scale;
    m.diffuse_transmission *= textures.diffuse_transmission.a;
    m.diffuse_transmission_color *= textures.diffuse_transmission_color.rgb;
    m.clearcoat *= textures.clearcoat.r;
    m.clearcoat_roughness *= textures.clearcoat_roughness.g;
    m.sheen_color *= textures.sheen_color.rgb;
    m.sheen_roughness *= textures.sheen_roughness.a;
    m.iridescence *= textures.iridescence.r;
    m.film_thicknesses.y = mix(m.film_thicknesses.x, m.film_thicknesses.y, textures.iridescence_thickness.g);
    if ANISOTROPY_TEXTURE {
        let own = safe_normalize(vec3f(2.0 * textures.anisotropy.rg - vec2f(0.999999, 1.0), 0.0));
        let turn = m.anisotropy_direction;
        m.anisotropy_direction = own.x * turn + own.y * vec2f(-turn.y, turn.x);
        m.anisotropy *= textures.anisotropy.b;
    }
    return m;
}

// The coat does not follow the normal map of what is under it. `plain` is the frame before that map.
fn clearcoat_tilt(m: Material, textures: TextureSamples, plain: mat3x3f, mapped: mat3x3f) -> vec3f {
    const UP = vec3f(0.0, 0.0, 1.0);
    let own = select(UP, tilt_from_texel(textures.clearcoat_normal, m.clearcoat_normal_scale), CLEARCOAT_NORMAL_TEXTURE);
    return safe_normalize(plain * own) * mapped - UP;
}
