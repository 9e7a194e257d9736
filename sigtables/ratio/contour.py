"""The contour of integration, from the saddle point c upward. The lower half is its mirror image, and is not computed.

    s = c + σ·[i sinh u + lean·(cosh u − 1)],        u = v + 2e^(−knee) sinh v,        v ≥ 0.

The nodes are evenly spaced in v. Each of the three parts has one purpose.

**sinh u** spaces the nodes evenly across the peak, whose width is σ, and geometrically beyond it, where M falls only
as a power of s. It also sets the strip of complex u in which the integrand is analytic and decays, and so the step that
`quadrature` may take. That strip is |Im u| < π/4, for two reasons. The peak exp(−sinh²u/2) decays only there. And the
singularities, all on the real axis of s, are met at u = iθ, s = c − σ sin θ: none is nearer to c than σ/√2, so θ ≥ π/4.

**The lean** is 0 at first. Many small weights together act as exp(sΣw), which oscillates along the vertical without
decaying, but decays to one side of it. So where the vertical line misses its target, `quadrature.sum_along` tries a
lean each way, as the sign of that sum is not known. Leaning crosses no singularity, and so leaves the integral as it
is. It turns the far path by π/8, which leaves half of the strip.

**The knee** lies a margin past the u at which |s| exceeds every singularity. From there M is a plain power of s, so
with few eigenvalues the integrand falls as slowly as e^(−u/2). Before the knee u is close to v. After it u grows as eᵛ,
so that the decay is double-exponential and few more nodes are needed.

Since du/dv > 1, the strip is narrower in v than in u: by 1.2 at the last singularity, and by at most 1.45 at the
saddle. The step that π/4 suggests is therefore only a first try. It is the measured error that decides.
"""

from typing import NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array
from sigtables.ratio.generating_function import GeneratingFunction
from sigtables.ratio.saddle import Saddle

LEAN = 53 / 128  # close to tan π/8; any value near it would do
KNEE_MARGIN = 1.5  # in u: more keeps du/dv nearer to 1 among the singularities, and costs more nodes after them
LAST_U_PER_DIGIT = 17  # e^(−u/2) needs 4.6 a digit, after the knee; and in doubles |s|² is still far from overflow


class Contour(NamedTuple):
    """One contour for each row."""

    saddle: Saddle
    knee: Array
    lean: Array

    @classmethod
    def vertical(cls, transform: GeneratingFunction, x: Array, saddle: Saddle) -> "Contour":
        """Return the vertical contour. Far out |s| is σeᵘ/2, and the last singularity is 1/2w for the smallest |w|."""
        last_singularity = transform.ar.log(1 / (transform.closest(x) * saddle.width)).astype(float)
        return cls(saddle, np.maximum(last_singularity, 0) + KNEE_MARGIN, np.zeros(len(x)))

    def take(self, rows: Array) -> "Contour":
        return Contour(self.saddle.take(rows), self.knee[rows], self.lean[rows])

    def at(self, v: Array, ar: Arithmetic) -> tuple[Array, Array, Array]:
        """Return the points s, the measure (ds/dv)/i, and whether each row's contour has reached its end."""
        growth = ar.exp(ar.array(v))
        decay = 1 / growth
        damping = np.exp(-self.knee)[:, None]
        last_u = LAST_U_PER_DIGIT * ar.digits
        u = np.minimum((growth - decay) * damping + v, last_u)
        du_dv = (growth + decay) * damping + 1

        point, width = self.saddle.point[:, None], self.saddle.width[:, None]
        rising = ar.exp(u) * (width * 0.5)
        falling = width * width * 0.25 / rising
        sinh, cosh = rising - falling, rising + falling  # each times σ
        ended = u[:, -1] >= last_u
        if not self.lean.any():
            return ar.complex(point, sinh), cosh * du_dv, ended
        lean = self.lean[:, None]
        return ar.complex((cosh - width) * lean + point, sinh), ar.complex(cosh, -sinh * lean) * du_dv, ended
