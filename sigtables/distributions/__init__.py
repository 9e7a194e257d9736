"""The distributions as a SciPy user expects them: frozen objects with cdf, sf, ppf and the rest."""
