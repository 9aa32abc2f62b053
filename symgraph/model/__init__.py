"""Models as plain data, and all that can be done to them without a BDD."""
