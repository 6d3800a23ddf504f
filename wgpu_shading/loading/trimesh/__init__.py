"""What comes by way of trimesh."""
