"""The growth and recruitment curves that several chapters use. All arguments broadcast."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def von_bertalanffy(age: ArrayLike, linf: ArrayLike, k: ArrayLike, t0: ArrayLike) -> Array:
    """Return mean length at an age in years, in the unit of `linf`: L∞ (1 − exp(−K (age − t0)))."""
    return -np.asarray(linf) * np.expm1(-np.asarray(k) * np.subtract(age, t0))


def weight_at_length(length_mm: ArrayLike, log10_a: ArrayLike, b: ArrayLike) -> Array:
    """Return weight in grams: log10 W = log10 a + b log10 L."""
    return np.power(10.0, log10_a) * np.power(length_mm, b)


def ricker(stock: ArrayLike, a: ArrayLike, b: ArrayLike) -> Array:
    """Return recruits, a S exp(−b S), which peak at a stock of 1 / b."""
    return np.multiply(a, stock) * np.exp(-np.multiply(b, stock))


def beverton_holt(stock: ArrayLike, a: ArrayLike, b: ArrayLike) -> Array:
    """Return recruits, a S / (1 + b S), which level off at a / b."""
    return np.multiply(a, stock) / (1.0 + np.multiply(b, stock))
