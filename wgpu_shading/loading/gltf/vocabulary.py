"""The names and numbers of glTF that reading and writing share."""

RESTING = {"translation": (0, 0, 0), "rotation": (0, 0, 0, 1), "scale": (1, 1, 1)}
VISIBILITY = "KHR_node_visibility"
VISIBLE = f"extensions/{VISIBILITY}/visible"
POINTER = "KHR_animation_pointer"
INTERPOLATIONS = {"STEP": "step", "LINEAR": "linear", "CUBICSPLINE": "cubic"}
WRAPS = {10497: "repeat", 33071: "clamp", 33648: "mirror"}
# By OpenGL's constant: the filter within a mipmap level, and that between levels.
FILTERS = {
    9728: ("nearest", None),
    9729: ("linear", None),
    9984: ("nearest", "nearest"),
    9985: ("linear", "nearest"),
    9986: ("nearest", "linear"),
    9987: ("linear", "linear"),
}
