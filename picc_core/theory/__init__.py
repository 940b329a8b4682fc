"""Properties of choice rules: PI, LAD, g-matroids and rationalization."""
