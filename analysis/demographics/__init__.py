"""From a survey sheet to vital rates, by the chain of estimators that Roth et al. used for Idaho trout.

The estimators that it chains can be imported from here as well as from `analysis.estimators`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
