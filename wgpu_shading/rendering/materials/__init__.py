"""Materials on the GPU: their models, numbers and textures."""
