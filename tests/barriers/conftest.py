import numpy as np
import pytest

from analysis.barriers import compare_availability, split_lakes
from analysis.barriers.page.paper import lakes_table
from analysis.barriers.simulation import simulated_lake


@pytest.fixture(scope="session")
def paper_tests():
    return {name: compare_availability(lake) for name, lake in split_lakes(lakes_table()).items()}


@pytest.fixture
def records():
    """Twenty simulated years in which availability doubles from 2011, indexed by spreadsheet row."""
    table = simulated_lake(np.random.default_rng(1), "Pond", ratio=2)
    numbers = table.columns[3:]
    return table.astype(dict.fromkeys(numbers, float)).set_axis(table.index + 2)
