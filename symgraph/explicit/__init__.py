"""The networkx back end."""
