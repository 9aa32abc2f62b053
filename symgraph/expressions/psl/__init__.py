"""PSL: its syntax, its sequences as automata, and its meaning in CTL or LTL."""
