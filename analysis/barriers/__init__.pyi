from .contrasts import against_controls as against_controls
from .contrasts import net_catches as net_catches
from .count_fit import compare_counts as compare_counts
from .emigration import barrier_gain as barrier_gain
from .log_fit import compare_availability as compare_availability
from .power import detection_power as detection_power
from .records import split_lakes as split_lakes
