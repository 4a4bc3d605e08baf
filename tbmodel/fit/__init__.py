"""The samplers, run offline. This is the only code that imports NumPyro or JAX; it needs the extra `fit`."""
