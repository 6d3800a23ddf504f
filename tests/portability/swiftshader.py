"""A pytest plugin for a run on SwiftShader: the tests that fail there, each with the driver's trait."""

import pytest
import wgpu

EXPECTED_FAILURES = {
    # Lavapipe fails these too, or all but, when it is made to snap as coarsely.
    "SwiftShader snaps vertices to 1/16 pixel, and these bounds need a GPU's 1/256": [
        "test_a_compute_pass_shades_a_ray_casters_hits_as_the_rasteriser_does[transform0]",
        "test_a_compute_pass_shades_a_ray_casters_hits_as_the_rasteriser_does[transform1]",
        "test_a_volume_seen_at_a_slant_covers_the_samples_that_a_planar_shadow_does",
        "test_blended_texels_of_alpha_one_match_the_opaque_render",
        "test_cascades_keep_a_wide_field_of_casters_sharp[perspective-directional]",
        "test_cascades_keep_a_wide_field_of_casters_sharp[perspective-point]",
        "test_depth_ids_and_normals_match_a_ray_caster[OpenCVCamera]",
        "test_depth_ids_and_normals_match_a_ray_caster[PerspectiveCamera]",
        "test_every_brdf_in_every_mode_in_one_scene[flat]",
        "test_every_brdf_in_every_mode_in_one_scene[gouraud]",
        "test_every_brdf_in_every_mode_in_one_scene[phong]",
        "test_fog[linear]",
        "test_glass_keeps_its_front_before_its_back[mesh0-flat]",
        "test_glass_keeps_its_front_before_its_back[mesh0-gouraud]",
        "test_glass_keeps_its_front_before_its_back[mesh0-phong]",
        "test_glass_keeps_its_front_before_its_back[mesh1-flat]",
        "test_glass_keeps_its_front_before_its_back[mesh1-gouraud]",
        "test_glass_keeps_its_front_before_its_back[mesh1-phong]",
        "test_gouraud_is_the_same_at_vertices_and_with_a_texture",
        "test_modes_colours_and_back_materials_mix_in_one_scene",
        "test_multisampling_matches_four_rays_per_pixel",
        "test_no_acne_on_a_floor_or_a_sphere[rays]",
        "test_phong_models_under_every_light_and_transform[BlinnPhongMaterial-gouraud]",
        "test_phong_models_under_every_light_and_transform[BlinnPhongMaterial-phong]",
        "test_phong_models_under_every_light_and_transform[PhongMaterial-gouraud]",
        "test_phong_models_under_every_light_and_transform[PhongMaterial-phong]",
        "test_planar_shadows_fall_once_and_only_from_between_light_and_plane[directional]",
        "test_smooth_normals_use_the_inverse_transpose",
        "test_two_models_agree_with_shadow_rays_at_any_scale[generated-volume-bounds1-directional]",
        "test_two_models_agree_with_shadow_rays_at_any_scale[generated-volume-bounds1-point]",
        "test_two_models_agree_with_shadow_rays_at_any_scale[generated-volume-bounds1-spot]",
        "test_two_models_agree_with_shadow_rays_at_any_scale[public-rays-bounds2-point]",
        "test_two_models_agree_with_shadow_rays_at_any_scale[public-rays-bounds2-spot]",
        "test_two_models_agree_with_shadow_rays_at_any_scale[public-volume-bounds1-directional]",
        "test_two_models_agree_with_shadow_rays_at_any_scale[public-volume-bounds1-point]",
        "test_two_models_agree_with_shadow_rays_at_any_scale[public-volume-bounds1-spot]",
        "test_within_one_level_of_the_ray_caster[everything_at_once]",
        "test_within_one_level_of_the_ray_caster[spheres]",
    ],
    "SwiftShader's multisampled depth is taken 1/8 pixel from where it should be": [
        "test_a_back_face_wins_no_sample[box-flat]",
        "test_a_back_face_wins_no_sample[box-phong]",
        "test_a_back_face_wins_no_sample[sphere-flat]",
        "test_a_back_face_wins_no_sample[sphere-phong]",
    ],
    "SwiftShader interpolates 4% wrong in a shader that runs for each sample": [
        "test_all_lights_together_give_the_sum_of_two_halves[flat-1-shadow3]",
        "test_all_lights_together_give_the_sum_of_two_halves[phong-1-shadow1]",
    ],
    "SwiftShader's textures end at 8,192, so that limit is met first": [
        "test_an_error_is_one_line_that_names_the_cause[render cube.obj -o out.webp --size 16384x1-WebP]",
    ],
    "SwiftShader's depth is imprecise on a triangle with a corner almost in the plane of the eye": [
        "test_a_room_is_not_shaded_by_the_wall_behind_its_light[window]",
    ],
}


def pytest_sessionstart():
    device = wgpu.gpu.request_adapter_sync().info["device"]
    if "SwiftShader" not in device:
        raise pytest.UsageError(f"the adapter is {device}, not SwiftShader")


def pytest_collection_modifyitems(items):
    for item in items:
        for trait, names in EXPECTED_FAILURES.items():
            if item.name in names:
                item.add_marker(pytest.mark.xfail(reason=trait, raises=AssertionError, strict=True))
