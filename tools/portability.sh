#!/bin/sh
# Checks the renderer against other WebGPU implementations. `make portability` installs what this needs.
set -eu

bin=$(cd "$1" && pwd)
out=$PWD/out/portability
pytest="$bin/python -m pytest -q -n 2 --dist worksteal"
export PYTHONPATH="$PWD/tests/portability"
rm -rf "$out/pipelines"
mkdir -p "$out/pipelines"

echo "== The tests, with vertices snapped as on a GPU"
(
    export WGPU_SHADING_TEST_AS_GPU=1 WGPU_SHADING_TEST_RECORD="$out/pipelines"
    $pytest -m "not slow" -k "not (test_docs or test_packaging)"
    # Of the slow ones, those that check rasterised pixels.
    cd tests
    $pytest -m slow -k "not ten_thousand" applications datasets figures structure test_combinations.py test_embedding.py \
        test_extremes.py test_glass.py test_layered_materials.py test_pairs.py test_primitives.py test_shading.py \
        test_shadow_catcher.py test_shadows.py test_silhouettes.py test_transparency.py
)

echo "== The pixel tests, with all that it can take drawn by the compute rasteriser"
(cd tests && WGPU_SHADING_TEST_COMPUTE_RASTER=1 WGPU_SHADING_TEST_RECORD="$out/pipelines" $pytest \
    -k "not pays_nothing and not uploads_one_row and not ten_million and not gibibyte" \
    test_area_and_environment.py test_brdfs.py \
    test_changes.py test_datasets.py test_embedding.py test_figures.py test_primitives.py test_shading.py \
    test_shadow_catcher.py test_shadows.py test_silhouettes.py test_textures.py test_transparency.py test_views.py)

echo "== Every shader and pipeline of those runs, in Dawn"
npm install --silent --no-audit --no-fund --no-package-lock --prefix "$out/npm" webgpu@0.6.2 three@0.170.0 \
    gltf-validator@2.0.0-dev.3.10
node tests/portability/validate.mjs "$out/npm" "$out/pipelines"

echo "== A drag in JupyterLab, poses beside three.js, and saved scenes in the glTF validator"
"$bin/python" -m pytest -q tests/browser/check_notebook.py tests/portability/check_poses.py tests/portability/check_saved_files.py

echo "== The demo and some pixel tests on conda-forge's lavapipe, which needs fewer workarounds than Debian's"
if command -v micromamba >/dev/null; then
    rm -rf "$out/mesa"
    micromamba create --quiet --yes --prefix "$out/mesa" --channel conda-forge mesa-lavapipe=26.2
    (
        VK_ICD_FILENAMES=$(echo "$out"/mesa/share/vulkan/icd.d/lvp_icd.*.json)
        export VK_ICD_FILENAMES
        "$bin/wgpu-shading" info | grep "Mesa 26.2"
        "$bin/wgpu-shading" demo -o "$out/demo-mesa-26.png"
        cd tests
        $pytest -m "not slow" test_compute_rasteriser.py test_processes.py test_shading.py test_shadows.py test_transparency.py \
            tracing/test_tracing_frames.py
    )
else
    echo "Skipped: micromamba is not installed."
fi

echo "== The demo and the pixel tests on SwiftShader"
export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-$out}"
export VK_ICD_FILENAMES=/usr/lib/chromium/vk_swiftshader_icd.json
"$bin/wgpu-shading" demo -o "$out/demo-swiftshader.png"
cd tests
$pytest -p swiftshader structure loading/test_load_pixels.py test_area_and_environment.py test_brdfs.py \
    test_combinations.py test_command.py test_custom_brdf.py test_embedding.py test_extremes.py test_primitives.py \
    test_figures.py tracing/test_tracing_frames.py test_glass.py test_layered_materials.py test_bvh.py test_shadow_catcher.py \
    test_shading.py test_shadows.py test_silhouettes.py test_textures.py test_transparency.py test_views.py
