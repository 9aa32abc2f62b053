"""`solve` for games on whole steps: GR(1), specifications, automata, and symbolic strategies."""
