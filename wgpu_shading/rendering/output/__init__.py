"""Where a frame goes, and how its radiance becomes a picture."""
