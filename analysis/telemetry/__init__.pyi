from .comparisons import compare_species as compare_species
from .overlap import measure_overlap as measure_overlap
from .river import River as River
from .seasons import between_surveys as between_surveys
from .seasons import seasonal_use as seasonal_use
from .stations import summarise_stations as summarise_stations
from .tracks import track as track
