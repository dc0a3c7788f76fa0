"""Hold a function's array arguments to the ranges of the parameters that they stand for."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic.fields import FieldInfo

from analysis.errors import InputError
from analysis.parameters.declaring import out_of_range, refusal


def as_array(name: str, field: FieldInfo, values: Any) -> Any:
    """Return a function's argument as an array of floats, held to the range of its parameter."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(refusal(name, field, values)) from None
    for extreme in (float(array.min()), float(array.max())) if array.size else ():
        if not np.isfinite(extreme) or out_of_range(field, extreme):
            raise InputError(refusal(name, field, extreme))
    return array


def common_shape(arrays: Mapping[str, Any]) -> tuple[int, ...]:
    """Return the shape to which a function's named arguments broadcast."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.size > 1)
        raise InputError(
            f"These shapes do not fit together: {shapes}. Give one value or equally many. "
            "For a grid, give one argument as a column, with [:, None]."
        ) from None
