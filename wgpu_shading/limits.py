"""Stated limits. Input past one of them is refused before memory is taken for it."""

MAX_TRIANGLES = 50_000_000
MAX_VERTICES = 150_000_000
MAX_TEXTURE_PIXELS = 16384 * 16384
MAX_IMAGE_SIDE = 16384
# Width × height × samples: 8K UHD at 4× just fits.
MAX_IMAGE_SAMPLES = 2**27
# Lavapipe silently ends a shader's loops after 65,535 iterations in all, which bounds the next four.
MAX_LIGHTS = 16384
MAX_AREA_LIGHTS = 256
MAX_SHADOW_LIGHTS = 32
MAX_FRAGMENTS_PER_PIXEL = 4096
MAX_ENVIRONMENT_LIGHTS = 8
MAX_SHADOW_MAP_SIZE = 8192
MAX_SHADOW_BYTES = 2**31 - 2**24
MAX_LAFORTUNE_LOBES = 8
# The nodes and leaves of all the BVHs, which fill a texture of 2 GB: about 20 million triangles.
MAX_BVH_RECORDS = 31 << 20
MAX_RAYS_PER_PIXEL = 4096
MAX_TRACED_RAYS = 65536
MAX_BOUNCES = 64
# A traced pixel takes about 350 bytes.
MAX_TRACED_PIXELS = 4096 * 2304
MAX_CLIP_PLANES = 8
MAX_COLOR_MAP_STEPS = 1024
MAX_COPIES = 1_000_000  # that one `add_many` places
MAX_RASTERISED_BLUR = 128  # the radius in pixels, at which a rasterised lens's blur stops growing
