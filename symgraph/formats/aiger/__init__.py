"""AIGER 1.9 (Biere, Heljanko and Wieringa 2011): circuits, witnesses and certificates."""
