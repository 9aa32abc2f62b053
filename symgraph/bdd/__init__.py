"""The BDD back end: the only package that imports `dd`."""
