# Use with: troutbook run barriers -f params.yml

# Stocking, netting and angling by lake and year. If empty, the paper's Table 3. A file.
lakes: inputs/lakes.csv

# Natural mortality, M. 0.7 is a survival of one half. A number from 0.01 to 5 (per year).
natural_mortality: 0.7

# Added to every catch, so that a zero can be logged. A number from 0.01 to 100 (fish).
zero_constant: 1.0

# The nets' catch equation: as the paper prints it, or Baranov's, with M in the exponent. One of
# printed, baranov.
trap_equation: printed

# The lake to dwell on. If empty, the blocked lake with the clearest change. Text.
waterbody: null

# Share of mature fish that leave by an open outlet each autumn. A number from 0 to 0.95.
emigration_rate: 0.37

# Age at which fish first mature and leave. A whole number from 1 to 3 (years).
emigration_age: 1

# Simulated lakes behind each point of the power curve. A whole number from 10 to 2,000.
replicates: 100

# Seed of the random numbers for the power curve. A whole number, at least 0.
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
