"""`solve`: objectives for paths, games, MDPs and automata."""
