"""The verb `lint`, which finds mistakes in a model and in its properties."""
