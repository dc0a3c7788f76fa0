"""Results as JSON that any parser reads."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd


def to_json(value: Any) -> str:
    """Return strict JSON, in which a number that is missing or infinite is null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)) else value
