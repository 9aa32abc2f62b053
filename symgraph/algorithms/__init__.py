"""Graph algorithms that see a graph only through the protocol."""
