"""The public functions, which `symgraph` exports."""
