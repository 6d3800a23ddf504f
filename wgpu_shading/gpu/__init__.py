"""Devices, shaders, pipelines and buffers. Nothing here knows about scenes."""
