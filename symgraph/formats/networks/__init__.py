"""Logical networks. docs/formats/networks.md has the rules of each format."""
