from .experiments import across_survivals as across_survivals
from .experiments import light_removal as light_removal
from .experiments import rank_unknowns as rank_unknowns
from .per_recruit import yield_per_recruit as yield_per_recruit
from .projection import balanced_population as balanced_population
from .regulations import rank_rules as rank_rules
from .vital_rates import water_rates as water_rates
