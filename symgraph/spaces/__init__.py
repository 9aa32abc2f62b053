"""A model as a graph or an arena, on whichever back end is chosen."""
