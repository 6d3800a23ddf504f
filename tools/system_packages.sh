#!/bin/sh
# Installs what is missing for `render`, `test`, `portability` or `bench`, on Debian and Ubuntu.
set -eu

[ "$(uname)" = Linux ] || exit 0
has_vulkan_driver() {
    for file in /usr/share/vulkan/icd.d/*.json /etc/vulkan/icd.d/*.json; do
        [ -e "$file" ] && return 0
    done
    return 1
}
if ! command -v apt-get >/dev/null; then
    has_vulkan_driver || echo "No Vulkan driver was found: install your GPU's, or Mesa's lavapipe." >&2
    exit 0
fi

wanted=libvulkan1
if ! has_vulkan_driver; then
    echo "No Vulkan driver was found, so Mesa's will be installed. Its lavapipe renders on the CPU."
    wanted="$wanted mesa-vulkan-drivers"
fi
"${PYTHON:-python3}" -c "import ensurepip" 2>/dev/null || wanted="$wanted python3-venv"
case "$1" in
test) # A virtual screen, and what glfw and Qt need to open a window on it.
    wanted="$wanted git xvfb xdotool libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libxcb-cursor0
        libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0 libxcb-xinerama0
        libxkbcommon-x11-0 libgl1-mesa-dri" ;;
portability) # Chromium brings SwiftShader, and npm brings Dawn.
    wanted="$wanted chromium"
    command -v npm >/dev/null || wanted="$wanted nodejs npm" ;;
bench) # VTK, F3D and pyrender draw with OpenGL.
    wanted="$wanted libegl1 libgl1 libgl1-mesa-dri libosmesa6" ;;
esac

# Newer releases add "t64" to some names.
installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' | sed -n 's/t64$//; s/^installed //p')
missing=
for package in $wanted; do
    echo "$installed" | grep -qxF "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
