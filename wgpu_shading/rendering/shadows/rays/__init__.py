"""Ray-ray-traced shadows, for a picture that is rasterised."""
