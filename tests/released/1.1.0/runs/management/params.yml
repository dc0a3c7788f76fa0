# Use with: troutbook run management -f params.yml

# A water in the fish file, an Idaho water, or a name for your own numbers. If empty, Dry Creek.
# Text.
waterbody: Simulated Creek

# A survey, with one row for each fish caught. A file.
fish: inputs/simulated_fish.csv

# One row for each fish marked. The fish are then the recapture pass. A file.
marks: null

# The species to use, if the fish file has several. Text.
species: null

# Fish of at least minimum_length_mm in the whole water. If empty, the survey's. A number from 1 to
# 1,000,000,000.
abundance: 2000.0

# The shortest fish that the survey counts (for angling, see rules). If empty, Idaho's, or 80. A
# number from 0 to 5,000 (mm).
minimum_length_mm: null

# First age used for mortality in the fish file. If empty, a year past the largest catch. A whole
# number from 0 to 100 (years).
first_age: null

# L∞, in place of the survey's. A number from 50 to 5,000 (mm).
linf: null

# K, in place of the survey's. A number from 0.01 to 3 (per year).
k: null

# Age at length 0, to go with linf and k. A number, at least -10 and below 1 (years).
t0: 0.0

# Total mortality, in place of the survey's. A number from 0.01 to 3 (per year).
z: null

# Share of the survey's deaths that anglers cause. A number from 0 to 0.95.
fishing_share: 0.0

# Uncertainty (CV) of any of linf, k, z and abundance that has none of its own. A number from 0 to
# 0.5.
assumed_cv: 0.1

# Correlation of the errors in linf and k. A number from -1 to 1.
growth_correlation: -0.9

# No fish lives longer. If empty, 11 or the oldest fish aged. A whole number from 2 to 100 (years).
max_age: null

# Age at first spawning. A whole number from 1 to 30 (years).
maturity_age: 2

# How steeply eggs rise with length. A number from 0 to 5.
fecundity_exponent: 2.2

# log10 a and b of weight in g on length in mm. If empty, the survey's, or [-5, 3]. A list of
# numbers from -9 to 5.
weight_length: null

# Rules to rank, in mm, such as [no limit, minimum 250, slot 200-300, catch and release]. If empty,
# five that suit the water. A list of texts.
rules: [no limit, minimum 200, minimum 280, slot 220-300, catch and release]

# Chance that a catchable fish is hooked in a year, if nothing else kills it. A number, at least 0
# and below 1.
capture_rate: 0.5

# Anglers catch no shorter fish. A number from 0 to 5,000 (mm).
catchable_length_mm: 150.0

# Chance that a fish dies after one release. A number from 0 to 1.
hooking_mortality: 0.05

# Share of legal fish that anglers put back. A number from 0 to 1.
voluntary_release: 0.2

# Share of anglers who ignore the rule. A number from 0 to 1.
noncompliance: 0.1

# The shortest trophy fish. If empty, the length that one yearling in ten would reach unfished. A
# number, above 0 and at most 5,000 (mm).
trophy_length_mm: null

# Share of the unfished number of trophy fish that you want to keep. A number from 0 to 1.
trophy_target: 0.5

# Your plan's yearly removal, as a share of the age that the gear catches best. A number from 0 to
# 1.
removal_rate: 0.5

# Your plan's YY fingerlings each year, as a share of abundance. A number from 0 to 100.
yy_stocking_rate: 0.5

# Other removal rates to try. A list of numbers from 0 to 1.
removal_rates: [0.0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]

# Other stocking rates to try. A list of numbers from 0 to 100.
yy_stocking_rates: [0.0, 0.1, 0.25, 0.5, 1.0]

# The gear for removal: the survey's, Idaho's gill net, or one that takes all ages alike. One of
# survey, gill-net, unselective.
gear: survey

# Spread of length within an age (CV). A number from 0 to 0.5.
length_cv: 0.1

# The curve from eggs to fry. One of ricker, beverton-holt.
recruitment: ricker

# How many times better eggs survive in an empty water than in the surveyed one. A number, above 1
# and at most 100.
compensation: 5.0

# Spread of year classes, on the log scale. A number from 0 to 1.5.
recruitment_sd: 0.3

# Yearly survival of YY males over that of wild fish. A number from 0 to 2.
yy_survival_ratio: 0.8

# Young of a YY male over those of a wild male. A number from 0 to 10.
yy_mating_success: 0.5

# Crews release YY males alive. If empty, they do unless the gear is a gill net. True or false.
spare_yy: null

# The horizon: years of removal to simulate. A whole number from 1 to 200.
years: 50

# Draws of the rates, and runs of each plan. A whole number from 20 to 10,000.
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
