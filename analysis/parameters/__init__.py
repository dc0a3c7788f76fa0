"""Parameters have one way through, whether they come from a file, the command line, a form or a notebook.

`parameter` declares one, in a `ParameterSet`. `ParameterSet.checked` turns text into values or refuses it.
Nothing here imports a scientific library at its top, so that a mistyped parameter is refused at once.
"""

from analysis.parameters.checking import ParameterSet
from analysis.parameters.declaring import File, parameter

__all__ = ["File", "ParameterSet", "parameter"]
