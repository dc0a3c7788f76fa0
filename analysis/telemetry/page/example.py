"""Files in the layout that the chapter reads, to copy for a user's own study."""

import shapely

from analysis.chapters import Example
from analysis.telemetry.page import schematic


def example() -> Example:
    line = schematic.PLANE.degrees(shapely.get_coordinates(schematic.LINE)).round(6)
    temperature, discharge = schematic.loggers(schematic.EXAMPLE_SEED)
    inputs = {
        "fixes": ("simulated_fixes.csv", schematic.fixes(schematic.EXAMPLE_SEED)),
        "river": ("schematic_river.geojson", shapely.to_geojson(shapely.LineString(line))),
        "temperature": ("simulated_temperature.csv", temperature[::3]),
        "discharge": ("simulated_discharge.csv", discharge),
    }
    values = {name: file for name, (file, _) in inputs.items()} | {
        "mouth": line[-1].tolist(),
        "reaches": {name: list(km) for name, km in schematic.reaches("mouth").items()},
        "periods": {name: [str(date) for date in dates] for name, dates in schematic.PERIODS.items()},
    }
    about = "Simulated fish on a schematic river: nothing was observed. Replace these files with your own."
    return Example(about, values, dict(inputs.values()))
