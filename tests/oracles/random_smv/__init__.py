"""Random SMV models that carry their own meaning, so that an oracle needs no parser."""
