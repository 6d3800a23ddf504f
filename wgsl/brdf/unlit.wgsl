// A colour that lights do not change.

fn base_color(m: Material) -> vec3f {
    return m.color;
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.color *= texels.base;
    return m;
}
