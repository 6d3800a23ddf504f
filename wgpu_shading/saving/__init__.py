"""Writing a scene as glTF 2."""
