"""The estimators, for programs that import them from this chapter."""

from analysis.estimators import *  # noqa: F403
