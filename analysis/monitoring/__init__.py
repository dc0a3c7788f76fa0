"""How many fish there are, and whether that is changing, from surveys that have no ages."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
