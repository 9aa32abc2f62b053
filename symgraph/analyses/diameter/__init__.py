"""`diameter`: the largest distance, the radius and the eccentricities."""
