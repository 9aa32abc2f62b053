"""`traps`: the subspaces of a network that no step leaves."""
