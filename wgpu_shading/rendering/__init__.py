"""Scenes to pictures: the renderer, and a folder for each subject."""
