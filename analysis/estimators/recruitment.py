"""Stock-recruit curves, fitted by least squares on the logarithm of recruits."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from analysis.errors import InputError
from analysis.estimators.curves import Array, beverton_holt, ricker
from analysis.estimators.results import Result, choice, left_out, numbers

CURVES = {"ricker": ricker, "beverton-holt": beverton_holt}
PROPORTIONAL = "Recruits per spawner do not fall as the stock grows, so the curve's b cannot be estimated."
CONSTANT = "Recruits do not rise with the stock, so a Beverton-Holt curve has no finite a or b."


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StockRecruit(Result):
    """R = a S exp(−b S) or R = a S / (1 + b S). Without a `finite_optimum` the estimates are NaN."""

    title = "Stock and recruitment"
    model: Annotated[str, "Model"]
    finite_optimum: Annotated[bool, "Has a best fit"]
    a: Annotated[float, "a (recruits per unit of stock, when scarce)"]
    se_a: Annotated[float, "SE of a"]
    b: Annotated[float, "b (per unit of stock)"]
    se_b: Annotated[float, "SE of b"]
    sigma: Annotated[float, "SD of log recruits about the curve"]
    n: Annotated[int, "Years"]

    def predict(self, stock: ArrayLike) -> Array:
        """Return median recruitment. The mean is higher, by the factor exp(sigma² / 2)."""
        return CURVES[self.model](stock, self.a, self.b)


def fit_recruitment(stock: ArrayLike, recruits: ArrayLike, model: str = "ricker") -> StockRecruit:
    """Fit a "ricker" or "beverton-holt" curve to each year's stock and the recruits that it produced.

    Any units will do: eggs or spawners, as numbers or densities. `a` and `b` come back in the same ones.
    """
    choice("model", model, list(CURVES))
    stock, recruits = numbers(stock=stock, recruits=recruits, blanks=True)
    used = (stock > 0) & (recruits > 0)
    notes = left_out(int((~used).sum()), "with a blank or a 0, which has no logarithm,", "year")
    stock, per_spawner = stock[used], np.log(recruits[used] / stock[used])
    if len(np.unique(stock)) < 3:
        raise InputError("A stock-recruit curve needs recruits from at least three different stock sizes.")

    if model == "ricker":
        b = -np.polyfit(stock, per_spawner, 1)[0]
        fault = "" if b * stock.max() > 1e-9 else PROPORTIONAL
        crowding, slope = b * stock, stock
    else:
        # For a given b the best log a is a mean, so only b is searched for.
        def misfit(log_b: float) -> float:
            return np.var(per_spawner + np.log1p(np.exp(log_b) * stock))

        grid = np.linspace(np.log(1e-5 / stock.max()), np.log(1e5 / stock.min()), 200)
        best = int(np.argmin([misfit(log_b) for log_b in grid]))
        fault = {0: PROPORTIONAL, len(grid) - 1: CONSTANT}.get(best, "")
        bounds = grid[best] + np.diff(grid[:2]) * [-1, 1]
        b = np.exp(optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-10}).x)
        crowding, slope = np.log1p(b * stock), stock / (1 + b * stock)

    a = se_a = se_b = sigma = np.nan
    if stock.max() < 2 * stock.min():
        notes += ("The stock varied less than twofold, which is too little to trust a curve.",)
    if not fault:
        with np.errstate(over="ignore"):  # stocks that barely differ can give any slope
            a, sigma = np.exp(np.mean(per_spawner + crowding)), float(np.std(per_spawner + crowding, ddof=2))
        relative = sigma * np.linalg.norm(np.linalg.pinv(np.c_[np.ones(len(stock)), -b * slope]), axis=1)
        se_a, se_b = relative * [a, b]
    return StockRecruit(
        model=model, finite_optimum=not fault, a=float(a), b=np.nan if fault else float(b), se_a=float(se_a),
        se_b=float(se_b), sigma=sigma, n=len(stock), notes=(*notes, fault) if fault else notes,
    )  # fmt: skip
