"""The extensions of glTF's material, as arguments of `PBRMaterial`."""

# For each extension: its keys and their arguments. A key that ends in "Texture" is one.
LAYERS = {
    "KHR_materials_anisotropy": {
        "anisotropyStrength": "anisotropy",
        "anisotropyTexture": "anisotropy_texture",
    },
    "KHR_materials_clearcoat": {
        "clearcoatFactor": "clearcoat",
        "clearcoatTexture": "clearcoat_texture",
        "clearcoatRoughnessFactor": "clearcoat_roughness",
        "clearcoatRoughnessTexture": "clearcoat_roughness_texture",
        "clearcoatNormalTexture": "clearcoat_normal_texture",
    },
    "KHR_materials_diffuse_transmission": {
        "diffuseTransmissionFactor": "diffuse_transmission",
        "diffuseTransmissionTexture": "diffuse_transmission_texture",
        "diffuseTransmissionColorFactor": "diffuse_transmission_color",
        "diffuseTransmissionColorTexture": "diffuse_transmission_color_texture",
    },
    "KHR_materials_dispersion": {"dispersion": "dispersion"},
    "KHR_materials_ior": {"ior": "ior"},
    "KHR_materials_iridescence": {
        "iridescenceFactor": "iridescence",
        "iridescenceTexture": "iridescence_texture",
        "iridescenceIor": "iridescence_ior",
        "iridescenceThicknessTexture": "iridescence_thickness_texture",
    },
    "KHR_materials_sheen": {
        "sheenColorFactor": "sheen_color",
        "sheenColorTexture": "sheen_color_texture",
        "sheenRoughnessFactor": "sheen_roughness",
        "sheenRoughnessTexture": "sheen_roughness_texture",
    },
    "KHR_materials_specular": {
        "specularFactor": "specular",
        "specularTexture": "specular_texture",
        "specularColorFactor": "specular_color",
        "specularColorTexture": "specular_color_texture",
    },
    "KHR_materials_transmission": {
        "transmissionFactor": "transmission",
        "transmissionTexture": "transmission_texture",
    },
    "KHR_materials_volume": {
        "thicknessFactor": "thickness",
        "thicknessTexture": "thickness_texture",
        "attenuationColor": "attenuation_color",
        "attenuationDistance": "attenuation_distance",
    },
}
# The least and the most of the numbers that are not shares from 0 to 1.
RANGES = {
    "dispersion": (0, 1e3),
    "ior": (1, 1e6),
    "iridescence_ior": (1, 1e6),
    "specular_color": (0, 1e6),
    "thickness": (0, 1e15),
    "attenuation_distance": (1e-15, 1e15),
}
