"""Scene data laid out for the GPU, and kept in step with the scene."""
