#!/bin/sh
# Installs the lowest version that pyproject.toml allows of each package that a user may need, in an
# environment of its own, and runs tests that use each of them. `make lowest` installs what this needs.
set -eu

bin=$(cd "$1" && pwd)
lowest=$PWD/out/lowest
install="$bin/uv pip install --quiet --python $lowest"
rm -rf "$lowest"
"$bin/uv" venv --quiet --python "$bin/python" "$lowest"
$install --resolution lowest-direct --requirements pyproject.toml \
    --extra brdf --extra dask --extra formats --extra notebook --extra oidn --extra video
"$bin/uv" pip freeze --quiet --python "$lowest" >"$lowest/versions.txt"
$install --constraints "$lowest/versions.txt" pytest pytest-xdist hypothesis opencv-python-headless psutil

export PYTHONPATH="$PWD"
"$lowest/bin/python" -c "import rendercanvas.anywidget, simplejpeg"
# The loaders use NumPy, Pillow, earcut, trimesh, DracoPy and the `formats` extra. The others, in this order,
# use OpenEXR, PyAV, rendercanvas, glfw, cmap, Dask with tqdm, FreeType and HarfBuzz, Matplotlib and SciPy, and pyoidn.
"$lowest/bin/python" -m pytest -q -n 2 --dist worksteal -p no:cacheprovider \
    -k "not test_load_limits and not test_load_pixels and not test_load_public_files" \
    tests/loading tests/test_datasets.py tests/test_video.py tests/test_viewer.py \
    tests/test_windows.py::test_the_view_command_in_a_glfw_window \
    tests/test_figures.py::test_a_mapped_face_shows_the_colour_of_matplotlibs_bar \
    tests/test_figures.py::test_nan_gets_a_colour_that_the_map_lacks \
    tests/test_batch.py::test_dask_survives_a_killed_worker_and_equals_the_serial_result \
    tests/applications/test_text.py tests/studying/test_reflectance.py \
    tests/tracing/test_tracing_lights.py::test_open_image_denoise_needs_fewer_rays_and_keeps_the_alpha
