"""Boolean functions as plain data: the and-inverter graph, and arithmetic on it."""
