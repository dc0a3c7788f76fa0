# Use with: troutbook run demographics -f params.yml

# Your survey: one row for each fish caught, or each tally. A file.
fish: null

# One row for each fish marked. The fish are then the recapture pass. A file.
marks: null

# Area sampled, for density: one number, or {Duck Lake: 4.9, Dry Creek: 3.4}. A number or a mapping
# of names to values, above 0 (ha).
area_ha: null

# Shorter fish are left out, since gear misses many. 0 keeps all. A number from 0 to 5,000 (mm).
minimum_length_mm: 80.0

# Width of the length bins for keys and selectivity. A number from 1 to 1,000 (mm).
bin_width_mm: 20.0

# First age used for mortality. By default, a year past the largest catch. A whole number from 0 to
# 200 (years).
first_age: null

# Weight growth by the corrected length frequency. By default, wherever only some fish were aged.
# True or false.
weighted_growth: null

# Shape of a mesh's curve. best compares all five. One of best, normal-location, normal-scale,
# lognormal, gamma, bi-normal.
selectivity_model: best

# The net's meshes. Needed only if one of them caught nothing. A list of numbers, above 0 (mm).
meshes_mm: null

# Lengths that divide the size classes. A list of numbers, above 0 (mm).
thresholds_mm: [100.0, 200.0, 300.0]

# Resamples behind each interval. A whole number from 99 to 20,000.
replicates: 999

# Seed of the resampling and of the simulated survey. A whole number, at least 0.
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
