"""Shadow volumes and planar shadows, which are drawn through the stencil into a mask on the screen."""
