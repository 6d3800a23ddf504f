"""Limits of the loader alone. Those for triangles, vertices and textures are in ../limits.py."""

MAX_FILE_BYTES = 2**32
MAX_UNPACKED_BYTES = 2**31
# All of a model's images together, once decoded.
MAX_IMAGE_BYTES = 2**33
MAX_NODE_DEPTH = 4096
MAX_INSTANCES = 1_000_000
