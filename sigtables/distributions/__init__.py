"""The public distribution classes: frozen distributions in the style of SciPy, with cdf, sf, ppf and so on."""
