"""The numerical engine: the distribution of r = Σνⱼzⱼ²/Σzⱼ², for eigenvalues νⱼ and independent standard normal zⱼ.

r > x exactly when Q = Σwⱼzⱼ² > 0, with the weights wⱼ = νⱼ − x. Read the modules in this order:

    spectrum             the eigenvalues, described exactly
    generating_function  M(s) = E exp(sQ); `cosine_product` has its closed form when the eigenvalues are cosines
    tail_integrals       a tail probability or a density, as an integral of M along a contour in the complex plane
    saddle               where the contour crosses the real axis
    contour              its shape
    quadrature           the midpoint rule along it, with an error estimate
    quantile             the inverse of the tail probability, starting from `initial_guess`
    distribution         the statistic on its own scale, with its `moments`; `beta_and_normal` approximates it
    queries              batches of quantiles, tail probabilities and so on, and `unbiased_critical_values`
    adaptive_precision   from estimates to correctly rounded digits, in the precisions of `arithmetic` and `backends`

`quick_tail` is a first attempt at a single tail probability, without the overhead of a batch.
`cgf_inversion` and `normal_scores` serve the confidence intervals, whose forms have no known eigenvalues.

Everything works on a batch: an array has a row for each distribution, and a column for each node or eigenvalue.

An argument `digits` is a target: an error of 10^−digits, relative for an integral and absolute for a quantile. The
target may be missed, so callers rely only on the error that is returned. `Arithmetic.digits` is the working precision.
An `Estimate` has an absolute error. The integrals return a logarithm with the relative error of the number itself,
which is nearly the same. Errors are estimates, tested against independent references; `sigtables.proof` has proofs.
"""
