from .model import simulate as simulate
from .sensitivity import sensitivities as sensitivities
from .stability import equilibrium as equilibrium
from .trophies import effort_limit as effort_limit
from .trophies import trophy_share as trophy_share
