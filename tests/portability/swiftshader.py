"""A pytest plugin for a run on SwiftShader: the tests that fail there, each with the driver's trait."""

import fnmatch

import pytest
import wgpu

# In a pattern, round brackets stand for a test id's square ones.
EXPECTED_FAILURES = {
    # Lavapipe fails these too, or all but, when it is made to snap as coarsely.
    "SwiftShader snaps vertices to 1/16 pixel, and these bounds need a GPU's 1/256": [
        "test_a_compute_pass_shades_a_ray_casters_hits*",
        "test_phong_models_under_every_light_and_transform(*-[gp]*)",
        "test_every_brdf_in_every_mode_in_one_scene*",
        "test_modes_colours_and_back_materials_mix_in_one_scene",
        "test_gouraud_is_the_same_at_vertices_and_with_a_texture",
        "test_fog(linear)",
        "test_two_models_agree_with_shadow_rays_at_any_scale(*-volume-*)",
        "test_two_models_agree_with_shadow_rays_at_any_scale(public-rays-*-[sp]*)",
        "test_no_acne_on_a_floor_or_a_sphere(rays)",  # at one pixel of the silhouette
        "test_cascades_keep_a_wide_field_of_casters_sharp(perspective-*)",
        "test_planar_shadows_fall_once*(directional)",
        "test_a_volume_seen_at_a_slant*",
        "test_glass_keeps_its_front_before_its_back*",
        "test_within_one_level_of_the_ray_caster(spheres)",
        "test_within_one_level_of_the_ray_caster(everything_at_once)",
        "test_multisampling_matches_four_rays_per_pixel",
        "test_blended_texels_of_alpha_one_match_the_opaque_render",
        "test_depth_ids_and_normals_match_a_ray_caster([PO][ep]*)",
        "test_smooth_normals_use_the_inverse_transpose",
        "test_all_lights_together_give_the_sum_of_two_halves(*-0.5-*)",
    ],
    "SwiftShader's multisampled depth is taken 1/8 pixel from where it should be": [
        "test_a_back_face_seldom_wins_a_sample*",
    ],
    "SwiftShader interpolates 4% wrong in a shader that runs for each sample": [
        "test_all_lights_together_give_the_sum_of_two_halves(*-1-*)",
    ],
    "SwiftShader's depth is imprecise on a triangle with a corner almost in the plane of the eye": [
        "test_a_room_is_not_shaded_by_the_wall_behind_its_light(*window*)",
    ],
    "SwiftShader's textures end at 8,192, so that limit is met first": [
        "test_an_error_is_one_line_that_names_the_cause(*16384x1*)",
    ],
}


def pytest_sessionstart():
    device = wgpu.gpu.request_adapter_sync().info["device"]
    if "SwiftShader" not in device:
        raise pytest.UsageError(f"the adapter is {device}, not SwiftShader")


def pytest_collection_modifyitems(items):
    for item in items:
        for trait, patterns in EXPECTED_FAILURES.items():
            if any(fnmatch.fnmatch(item.name.replace("[", "(").replace("]", ")"), p) for p in patterns):
                item.add_marker(pytest.mark.xfail(reason=trait, raises=AssertionError))
