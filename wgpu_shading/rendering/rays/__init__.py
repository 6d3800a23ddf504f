"""Bounding volume hierarchies over the geometry pool, and tracing rays through them."""
