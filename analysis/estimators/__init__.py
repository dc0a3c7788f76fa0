"""The general estimators of fisheries science, for arrays from any survey.

Each returns a result with named estimates, `notes`, `summary()` and `as_dict()`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
