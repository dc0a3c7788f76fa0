from .comparisons import compare_species as compare_species
from .overlap import measure_overlap as measure_overlap
from .river import River as River
from .tracks import track as track
