# Use with: troutbook run stocking -f params.yml

# Fry stocked in the reach each spring. A number from 0 to 1e+12.
stocked_fry: 4000.0

# First-year mortality of stocked fish over that of residents, one for each scenario. A list of
# numbers from 0.1 to 20.
mortality_ratios: [1.2, 1.5, 2.0]

# Length of the reach. A number from 1 to 1,000,000 (m).
reach_length_m: 800.0

# Wetted width of the reach. A number from 0.1 to 10,000 (m).
reach_width_m: 4.0

# The most late-summer fry that the habitat can hold. A number from 1 to 1,000,000 (per ha).
capacity_per_ha: 1500.0

# Summer survival of uncrowded resident fry: one value, or the lowest, likeliest and highest. A list
# of numbers from 0.001 to 1.
low_density_survival: [0.08, 0.09, 0.1]

# Share of eggs that emerge as fry. A number from 0 to 1.
incubation_success: 0.45

# First-winter survival of uncrowded residents. A number from 0.001 to 1.
winter_survival: 0.5

# The most yearlings that the habitat holds, as a share of its capacity for fry. A number from 0.001
# to 1.
winter_capacity_share: 0.6

# Yearly survival from age 1, angling included. A number from 0 to 1.
annual_survival: 0.5

# Age at first spawning. A whole number from 1 to 20 (years).
maturity_age: 3

# Oldest age. A whole number from 1 to 20 (years).
max_age: 7

# Share of spawners that are female. A number from 0 to 1.
female_share: 0.5

# Eggs that a female lays each year. If empty, as calibrated on the paper's reach. A number from 0
# to 100,000.
eggs_per_female: null

# Wild fry that emerge unstocked, if counted. Fecundity is fitted to it. A number, at least 1 (per
# ha).
natural_fry_per_ha: null

# Young left by a stocked spawner, relative to a resident one. A number from 0 to 1.
stocked_spawning_success: 1.0

# Uncertainty in egg, winter and later mortality, drawn once a replicate (CV). A number from 0 to 1.
parameter_cv: 0.1

# Variation in those mortalities between years (CV). A number from 0 to 1.
annual_cv: 0.2

# Incubation success in the poor reach, as a share of this reach's. A number from 0 to 1.
poor_incubation_share: 0.5

# Older fish of wild ancestry below which the lineage is at risk. A number, above 0 and at most
# 1,000,000 (per ha).
wild_threshold_per_ha: 100.0

# A river of connected reaches, one row for each. Optional. A file.
reaches: inputs/reaches.csv

# Yearly share of older fish that leave for a neighbouring reach. A number from 0 to 1.
migration_rate: 0.1

# The reach with a fish kill. If empty, the longest headwater. Text.
killed_reach: null

# Share of its fish and eggs that die. A number from 0 to 1.
kill_share: 0.95

# Years of stocking to simulate. A whole number from 2 to 2,000.
years: 50

# First years to leave out of the medians. A whole number, at least 0 (years).
burn_in: 10

# Simulated histories of each scenario. A whole number from 1 to 100,000.
replicates: 300

# Seed of the random draws. A whole number, at least 0.
seed: 1

# Sheet of a workbook, or all. For one file of several: "fish=2024; marks=Marks". Text or a mapping
# of names to values.
sheet: null

# Which header holds a column, as in "length_mm=Fork length; sex=none". Text or a mapping of names
# to values.
columns: null

# Unit of a column whose header gives none, as in length_mm=cm. Text or a mapping of names to
# values.
units: null

# Order of day, month and year in dates: dmy, mdy or ymd. Text or a mapping of names to values.
date_order: null

# Decimal mark: point or comma. Text or a mapping of names to values.
decimal: null

# Encoding of a text file, such as cp1252. Text or a mapping of names to values.
encoding: null

# Zone of the times, such as America/Denver or UTC-07:00. Text or a mapping of names to values.
timezone: null

# Gauge or logger to read, from a file that holds several. Text or a mapping of names to values.
site: null

# Read only the rows with these values, as in "use=Y; Species=YCT,BKT". Text or a mapping of names
# to values.
keep: null

# What a code means, as in "status.D=dead; species.CHUB=UTC". Text or a mapping of names to values.
recode: null

# What to do with cells that cannot be read: refuse (if unset) or blank. Text or a mapping of names
# to values.
bad_cells: null

# Columns in which a blank means the value above, as in "waterbody, date". Text or a list of texts.
fill_down: null
