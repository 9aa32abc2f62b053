"""The expressions and properties of the PRISM language (Kwiatkowska, Norman and Parker 2011)."""
