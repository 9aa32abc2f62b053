"""Checking certificates and strategies by SAT, with no BDD and no code of the searches."""
