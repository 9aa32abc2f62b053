"""The SMV language, as NuSMV 2.7 reads it."""
