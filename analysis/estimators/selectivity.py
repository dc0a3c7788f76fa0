"""Gill-net selectivity by Millar's SELECT method.

How many fish of a length were there to be caught is unknown, but it is the same for every mesh. So the way
that a length's catch is shared among the meshes depends on their retention alone.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.estimators.key import bin_start
from analysis.estimators.results import Result, batches, choice, listed, numbers

MODELS = ("normal-location", "normal-scale", "lognormal", "gamma", "bi-normal")
MOST_CELLS = 5_000
LEAST_SELECTIVITY = 0.1  # a stray fish that the net should have missed must not outweigh the whole catch


def log_retention(model: str, theta: Array, length_mm: Array, mesh_mm: Array) -> Array:
    """Return log retention, by row of `theta`, length and mesh.

    `theta` holds the logs of the smallest mesh's mode and of its width as a share of that mode. For the
    bi-normal it goes on with the same for the second curve, then the log of that curve's height.
    """
    mode, width, *second = np.exp(theta).T[..., None, None]
    size = mesh_mm / mesh_mm[0]
    ratio = length_mm[:, None] / (mode * size)
    if model == "lognormal":
        return -0.5 * (np.log(ratio) / width) ** 2
    if model == "gamma":
        return (np.log(ratio) + 1 - ratio) / width**2
    normal = -0.5 * ((ratio - 1) / width) ** 2
    if model == "bi-normal":
        return np.logaddexp(
            normal, np.log(second[2]) - 0.5 * ((ratio * mode / second[0] - 1) / second[1]) ** 2
        )
    return normal * size**2 if model == "normal-location" else normal


@dataclass(frozen=True, eq=False)
class GillNet:
    """A net of several meshes. Call it with lengths in mm for its selectivity, which is 1 at its best."""

    model: str
    theta: Array  # as for `log_retention`; with a row for each of several nets, results have such rows too
    mesh_mm: Array
    fishing_power: str = "equal"

    @classmethod
    def lognormal(cls, mode_mm: float, spread_mm: float, mesh_mm: ArrayLike) -> "GillNet":
        """Describe a net by the mode and standard deviation of its smallest mesh's log-normal curve."""
        # With x = exp(width²), `_spread` squared is x⁴ − x³, and that has one positive root.
        width = np.sqrt(np.log(np.roots([1, -1, 0, 0, -((spread_mm / mode_mm) ** 2)]).real.max()))
        return cls("lognormal", np.log([mode_mm, width]), np.unique(mesh_mm))

    def log_catch(self, length_mm: Array) -> Array:
        power = np.log(self.mesh_mm) if self.fishing_power == "proportional" else 0
        return log_retention(self.model, self.theta, length_mm, self.mesh_mm) + power

    @cached_property
    def _best(self) -> Array:
        mode = np.exp(np.median(self.theta[..., 0]))
        lengths = np.geomspace(
            mode / 2, 2 * mode * self.mesh_mm[-1] / self.mesh_mm[0], 2000 // self.theta.ndim**4
        )
        return np.exp(self.log_catch(lengths)).sum(axis=-1).max(axis=-1)[..., None, None]

    def by_mesh(self, length_mm: ArrayLike) -> Array:
        """Return each mesh's part in the net's selectivity: a row a length, a column a mesh."""
        return np.exp(self.log_catch(np.maximum(np.ravel(length_mm), 1e-6))) / self._best

    def __call__(self, length_mm: ArrayLike) -> Array:
        whole = np.minimum(self.by_mesh(length_mm).sum(axis=-1), 1)
        return whole.reshape(self.theta.shape[:-1] + np.shape(length_mm))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Selectivity(Result):
    """A fitted `net`, the catch corrected by it, and the deviance of each model that was `compared`."""

    title = "Gill-net selectivity (SELECT)"
    model: Annotated[str, "Model"]
    fishing_power: Annotated[str, "Fishing power"]
    mode_smallest_mesh: Annotated[float, "Mode, smallest mesh (mm)"]
    spread_smallest_mesh: Annotated[float, "Spread, smallest mesh (mm)"]
    deviance: Annotated[float, "Deviance"]
    df: Annotated[int, "Degrees of freedom"]
    length_mm: Annotated[Array, "Length (mm)"]
    catch: Annotated[Array, "Catch"]
    relative_selectivity: Annotated[Array, "Relative selectivity"]
    corrected_catch: Annotated[Array, "Corrected catch"]
    net: GillNet
    catch_by_mesh: Array
    compared: dict[str, float] = field(default_factory=dict)

    def as_dict(self) -> dict[str, object]:
        return super().as_dict() | {"deviance_by_model": self.compared}

    def summary(self) -> str:
        deviances = ", ".join(f"{model} {deviance:.1f}" for model, deviance in self.compared.items())
        return super().summary() + (f"\n\nDeviance by model: {deviances}" if len(self.compared) > 1 else "")

    def resampled_nets(self, replicates: int, rng: np.random.Generator) -> GillNet:
        """Refit the chosen model to resamples of the netted fish."""
        catch, net, fits = self.catch_by_mesh, self.net, []
        for size in batches(replicates, catch.size * len(net.theta)):
            drawn = rng.multinomial(round(catch.sum()), catch.ravel() / catch.sum(), size)
            starts = GillNet(net.model, np.tile(net.theta, (size, 1)), net.mesh_mm, net.fishing_power)
            fits.append(
                _climb(starts, self.length_mm, drawn.reshape(size, *catch.shape).astype(float), steps=8)[0]
            )
        return GillNet(net.model, np.concatenate(fits), net.mesh_mm, net.fishing_power)


def fit_selectivity(
    length_mm: ArrayLike,
    mesh_mm: ArrayLike,
    catch: ArrayLike,
    model: str = "best",
    fishing_power: str = "equal",
) -> Selectivity:
    """Fit a retention curve to the catches of several meshes that were fished with equal effort.

    Parameters
    ----------
    length_mm, mesh_mm, catch
        The midpoint of a length class, a mesh size, and the fish of that class caught in that mesh.
        Repeated pairs are added up, and pairs not given caught nothing. List a mesh even if it was empty.
    model
        "normal-location", "normal-scale", "lognormal", "gamma" or "bi-normal". "best" fits all five and
        keeps the smallest deviance, after charging the bi-normal for its three extra parameters.
    fishing_power
        "equal" for every mesh, or "proportional" to its size. The catches cannot tell which is true.

    Notes
    -----
    The mode and spread of a bi-normal are those of its taller curve. In the corrected catch, no fish
    stands for more than ten.
    """
    choice("model", model, ("best", *MODELS))
    choice("fishing_power", fishing_power, ("equal", "proportional"))
    length, mesh, fish = numbers(length_mm=length_mm, mesh_mm=mesh_mm, catch=catch)
    if not (length.all() and mesh.all()):
        raise InputError("Lengths and mesh sizes must be above 0.")
    lengths, row = np.unique(length[fish > 0], return_inverse=True)
    meshes = np.unique(mesh)
    if len(lengths) * len(meshes) > MOST_CELLS:
        raise InputError(f"{len(lengths):,} lengths in {len(meshes):,} meshes are too many. Use wider bins.")
    table = np.zeros((len(lengths), len(meshes)))
    np.add.at(table, (row, np.searchsorted(meshes, mesh[fish > 0])), fish[fish > 0])
    if (np.count_nonzero(table, axis=1) > 1).sum() < 2:
        raise InputError("Selectivity needs at least two length classes that were caught in several meshes.")

    fits = {}
    for name in MODELS if model == "best" else [model]:
        with suppress(InputError):
            fits[name] = _fit_model(name, lengths, meshes, table, fishing_power)
    if not fits:
        raise InputError(
            "No selectivity curve fits: the catches are too few, or larger meshes did not take longer fish. "
            "Check the mesh sizes."
        )
    cells = len(lengths) * (len(meshes) - 1)
    # Akaike's charge of 2 a parameter, raised where the catches scatter more than chance allows.
    scatter = max(1, min(deviance / (cells - len(net.theta)) for net, deviance in fits.values()))
    net, deviance = min(fits.values(), key=lambda fit: fit[1] / scatter + 2 * len(fit[0].theta))
    mode, width = np.exp(net.theta[2:4] if len(net.theta) == 5 and net.theta[4] > 0 else net.theta[:2])
    df, relative = cells - len(net.theta), net(lengths)
    notes: tuple[str, ...] = ()
    if deviance > 2 * df:
        notes += (f"The deviance is {deviance / df:.1f} times its degrees of freedom, so the fit is rough.",)
    if strays := [f"{length:g} mm" for length in lengths[relative < LEAST_SELECTIVITY]]:
        notes += (f"The net seldom holds fish of {listed(strays)}. Each stands for only ten when corrected.",)
    return Selectivity(
        model=net.model,
        fishing_power=fishing_power,
        mode_smallest_mesh=float(mode),
        spread_smallest_mesh=float(mode * _spread(net.model, width)),
        deviance=deviance,
        df=df,
        length_mm=lengths,
        catch=table.sum(axis=1),
        relative_selectivity=relative,
        corrected_catch=table.sum(axis=1) / relative.clip(LEAST_SELECTIVITY),
        net=net,
        catch_by_mesh=table,
        compared={name: fit[1] for name, fit in fits.items()},
        notes=notes,
    )


def _spread(model: str, width: float) -> float:
    """Return the standard deviation of a curve read as a density, as a share of its mode."""
    if model == "lognormal":
        return np.sqrt(np.exp(3 * width**2) * np.expm1(width**2))
    return width * np.sqrt(1 + width**2) if model == "gamma" else width


def _fit_model(model: str, lengths: Array, meshes: Array, table: Array, power: str) -> tuple[GillNet, float]:
    scaled = np.log(lengths[:, None] * meshes[0] / meshes)
    centre = np.average(scaled, weights=table)
    spread = np.sqrt(np.average((scaled - centre) ** 2, weights=table))
    starts = [[centre, np.log(spread)]]
    if model == "bi-normal":  # it has local optima, so try a second curve on each side, narrow and wide
        starts = [
            [
                centre - shift * spread / 4,
                np.log(spread / 1.5),
                centre + shift * spread,
                np.log(wide * spread),
                tall,
            ]
            for shift, wide, tall in product((-1.5, 0.5, 1.5, 3), (0.7, 2), (-2.5, -1))
        ]
    theta, deviance = _climb(GillNet(model, np.array(starts), meshes, power), lengths, table, steps=150)
    best = theta[deviance.argmin()]
    # A curve that peaks far from every fish, or is all but flat, is the search running away.
    sensible = (np.abs(best[:4:2] - centre) < 1.5).all() and (best[1:4:2] < 0.5).all()
    if not sensible or len(lengths) * (len(meshes) - 1) <= len(best):
        raise InputError(f"The {model} curve cannot be fitted.")
    return GillNet(model, best, meshes, power), max(float(deviance.min()), 0.0)


@np.errstate(all="ignore")  # a trial step may overflow; it is then refused
def _climb(starts: GillNet, lengths: Array, catch: Array, steps: int) -> tuple[Array, Array]:
    """Maximise the likelihood from every row of starting values at once, by damped Fisher scoring."""
    totals = catch.sum(axis=-1, keepdims=True)
    saturated = special.xlogy(catch, catch / np.maximum(totals, 1e-300))

    def evaluate(theta: Array) -> tuple[Array, Array]:
        net = GillNet(starts.model, theta, starts.mesh_mm, starts.fishing_power)
        log_share = special.log_softmax(net.log_catch(lengths), axis=-1)
        return log_share, 2 * (saturated - catch * log_share).sum(axis=(-2, -1))

    theta, identity = starts.theta.copy(), np.eye(starts.theta.shape[1])
    damping = np.full(len(theta), 1e-3)
    for _ in range(steps):
        log_share, deviance = evaluate(theta)
        slopes = np.stack([(evaluate(theta + 1e-7 * unit)[0] - log_share) / 1e-7 for unit in identity], -1)
        slopes = np.nan_to_num(slopes).reshape(len(theta), -1, len(identity))
        fitted = (totals * np.exp(log_share)).reshape(len(theta), -1, 1)
        score = slopes.mT @ (catch.reshape(-1, fitted.shape[1], 1) - fitted)
        information = np.nan_to_num(slopes.mT @ (fitted * slopes))
        ridge = damping * (1 + np.trace(information, axis1=1, axis2=2)) / 100
        step = np.linalg.solve(information + ridge[:, None, None] * identity, score)[..., 0].clip(-1, 1)
        better = evaluate(theta + step)[1] < deviance
        theta[better] += step[better]
        damping = (damping * np.where(better, 0.2, 10)).clip(1e-9, 1e9)
        if not (np.abs(step) > 1e-7).any():
            break
    return theta, evaluate(theta)[1]


def pooled_selectivity(
    netted: pd.DataFrame, width_mm: float, empty_mm: Sequence[float], model: str, power: str = "equal"
) -> Selectivity:
    """Fit selectivity to one row a fish, in length bins, with the meshes that caught nothing."""
    middles = bin_start(netted["length_mm"], width_mm) + width_mm / 2
    lengths, meshes = np.r_[middles, np.ones(len(empty_mm))], np.r_[netted["mesh_mm"], empty_mm]
    return fit_selectivity(lengths, meshes, np.arange(len(meshes)) < len(netted), model, power)
