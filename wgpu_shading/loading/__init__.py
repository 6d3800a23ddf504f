"""Files and trimesh objects to scenes."""


def load(source):
    raise NotImplementedError
