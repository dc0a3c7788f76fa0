from .abundance import estimate_abundance as estimate_abundance
from .effort import estimate_catch_rates as estimate_catch_rates
from .series import estimate_trends as estimate_trends
from .sizes import estimate_sizes as estimate_sizes
from .surveys import sort_surveys as sort_surveys
from .tags import estimate_from_tags as estimate_from_tags
