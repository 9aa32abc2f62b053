"""Graph files. docs/formats/graphs.md has the rules of each."""
