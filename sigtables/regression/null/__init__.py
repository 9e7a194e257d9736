"""The exact distribution of d, and of statistics like it, when the errors are uncorrelated."""
