"""A renderer's copy of a scene, sorted into batches."""
