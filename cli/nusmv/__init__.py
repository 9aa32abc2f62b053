"""`symgraph-nusmv`, which takes NuSMV's flags and commands, and prints the lines that it would."""
