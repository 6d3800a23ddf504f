"""Meshes and their placements on the GPU."""
