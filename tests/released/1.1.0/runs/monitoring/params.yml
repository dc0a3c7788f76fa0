# Use with: troutbook run monitoring -f params.yml

# Your surveys: one row for each fish caught, or each tally. A file.
fish: inputs/fish.csv

# One row for each net, haul or visit, even if it was empty. A file.
samples: null

# Size standards: lake or stream, or by species or water, as in "YCT=cutthroat trout, lake; Mill
# Run=stream". For your own, give stock, quality and any longer lengths in mm, then a, b and the
# least length of the weight equation: "BKT=130, 200, -5.186, 3.103, 120". Text or a mapping of
# names to values.
standards: null

# Shorter fish are left out. 0 keeps all. A number from 0 to 5,000 (mm).
minimum_length_mm: 0.0

# Lengths that divide abundance into classes, such as [80] to count fry apart. A list of numbers,
# above 0 and at most 5,000 (mm).
size_classes_mm: null

# Passes made in every survey, if a pass that caught nothing has no row. A whole number from 2 to
# 100.
passes: null

# What the effort on a row is the total for, where no column names the net or haul. One of survey,
# day, row.
effort_per: null

# A longer pause starts another survey. If empty, 7 for depletion and 60 for the rest. A whole
# number from 0 to 366 (days).
survey_gap_days: null

# Give catch rates and sizes for each reach, not each water. True or false.
by_reach: false

# Seed of the simulated stream. A whole number, at least 0.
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
