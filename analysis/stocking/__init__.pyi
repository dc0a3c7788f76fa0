from .assumptions import vary_assumptions as vary_assumptions
from .experiments import compare_stocking as compare_stocking
from .fry import summer_survivors as summer_survivors
from .fry import winter_survivors as winter_survivors
from .life_cycle import simulate as simulate
from .planning import gain_by_natural_fry as gain_by_natural_fry
from .planning import gain_by_stocking_rate as gain_by_stocking_rate
