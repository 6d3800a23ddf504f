"""A camera worked out for one frame."""
