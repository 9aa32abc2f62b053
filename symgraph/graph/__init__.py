"""The symbolic model of computation: sets, Pre and Post."""
