"""The two formats of the GR(1) synthesiser slugs (Ehlers and Raman 2016)."""
