"""Student's t distribution, for any degrees of freedom from 2 up."""

from functools import lru_cache
from math import atan, cos, exp, lgamma, pi, sqrt, tan
from statistics import NormalDist

_STEPS = 64


@lru_cache(maxsize=1024)
def t_quantile(probability: float, freedom: float) -> float:
    """For a probability above a half. With t = √freedom tan(angle), the density is a power of the angle's cosine."""
    scale = exp(lgamma((freedom + 1) / 2) - lgamma(freedom / 2)) / sqrt(pi)
    # Newton's method. The normal quantile is too low and the area is concave, so no step overshoots.
    angle, step = atan(NormalDist().inv_cdf(probability) / sqrt(freedom)), 1.0
    while step > 1e-10:
        step = ((probability - 0.5) / scale - _area(angle, freedom - 1)) / cos(angle) ** (freedom - 1)
        angle += step
    return sqrt(freedom) * tan(angle)


def _area(angle: float, power: float) -> float:
    """Under cos ** power, from 0, by Simpson's rule."""
    width = angle / _STEPS
    inner = sum((4 if step % 2 else 2) * cos(step * width) ** power for step in range(1, _STEPS))
    return float(width * (1 + inner + cos(angle) ** power) / 3)
