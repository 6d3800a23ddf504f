"""Independent references in float64. Nothing here uses the package's own maths."""
