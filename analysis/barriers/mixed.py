"""A Poisson mixed model with crossed random effects, by penalised quasi-likelihood.

statsmodels fits such a model only by Bayesian approximations, which give no t-test for few years.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from analysis.estimators.curves import Array

MOST_STEPS = 100
# A wide normal prior on each fixed effect keeps it finite where a whole group caught nothing.
PRIOR_SD = 3.0


def fit_counts(
    counts: Array, offset: Array, fixed: Array, random: Sequence[NDArray]
) -> tuple[Array, Array, Array]:
    """Return the fixed effects on the log mean, their standard errors and their degrees of freedom.

    Each matrix in `random` is counts x levels, and has one variance. Each step makes the model linear
    about its fitted means, and scores the restricted likelihood of the variances, keeping them positive.
    """
    kernels = np.array([np.asarray(z, float) @ z.T for z in random])
    offset = offset + np.log(counts.sum() / np.exp(offset).sum())
    variances, log_mean = np.full(len(kernels), 0.05), np.log((counts + np.exp(offset)) / 2)
    for _ in range(MOST_STEPS):
        noise = np.exp(-log_mean)
        working = log_mean - offset + counts * noise - 1
        weights = np.linalg.inv(np.diag(noise) + np.tensordot(variances, kernels, 1))
        covariance = np.linalg.inv(fixed.T @ weights @ fixed + np.eye(fixed.shape[1]) / PRIOR_SD**2)
        estimator = covariance @ fixed.T @ weights
        projection = weights - weights @ fixed @ estimator
        residuals, parts = projection @ working, projection @ kernels
        information = np.einsum("iab,jba->ij", parts, parts) / 2 + 1e-3 * np.eye(len(kernels))
        score = (kernels @ residuals @ residuals - np.einsum("iaa->i", parts)) / 2
        root = np.linalg.cholesky(information)
        step = nnls(root.T, root.T @ variances + np.linalg.solve(root, score))[0] - variances
        shift = offset + working - noise * residuals - log_mean
        if max(np.abs(step).max(), np.abs(shift).max()) < 1e-6:
            break
        variances, log_mean = variances + 0.7 * step, log_mean + shift.clip(-1, 1)
    # A variance that ended at zero has left the model, and costs no degrees of freedom.
    kept = variances + step > 1e-9
    slopes = np.einsum("pa,iab,pb->pi", estimator, kernels[kept], estimator, optimize=True)
    spread = np.einsum("pi,ij,pj->p", slopes, np.linalg.inv(information[kept][:, kept]), slopes)
    df = 2 * covariance.diagonal() ** 2 / np.maximum(spread, 1e-12)
    return estimator @ working, np.sqrt(covariance.diagonal()), df.clip(1, len(counts))
