"""`attractors`: the components that no step leaves."""
