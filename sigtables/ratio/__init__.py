"""The engine: the distribution of r = Σνⱼzⱼ²/Σzⱼ² for independent standard normal zⱼ, at any roots ν.

r > x exactly when Q = Σwⱼzⱼ² > 0, with the weights wⱼ = νⱼ − x. Read the modules in this order:

    spectra     the roots, described exactly
    factors     M(s) = E exp(sQ), with `circle` for its closed form at cosine roots
    integral    a tail or a density, as an integral of M along a path in the complex plane
    saddle      where that path crosses the real axis
    contour     its shape
    rule        the sum along it: the step, and the estimate of error
    quantile    the inverse of the tail, from the first guess of `start`; `unbiased` has the type B₁ points
    distribution, cells  a distribution on its own scale, and a batch of numbers wanted from it
    digits      from an estimate to digits, in the precisions of `arithmetic` and `backends`

Everything works on a batch at once: an array has a *row* for each distribution, and a column for each node or root.

An argument `digits` is an *aim*: an error of 10^−digits, relative for an integral and absolute for a point. It may be
missed, and only the error that comes back counts. `Arithmetic.digits` is the working precision. An `Estimate` has an
absolute error; the integrals return a logarithm with the relative error of the number itself, which is nearly the same.
Errors are estimates, tested against independent references. Proofs are the business of `sigtables.proof`.
"""
