"""The `symgraph` command: options and rendering, over the public API."""
