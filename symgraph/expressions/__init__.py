"""SMV's expressions and formulas, which every format and the command line share."""
