# Use with: troutbook run telemetry -f params.yml

# Where and when each fish was found. If empty, tracks are simulated. A file.
fixes: inputs/simulated_fixes.csv

# The river's lines: GeoJSON, a shapefile, a GeoPackage, KML or KMZ. A file.
river: inputs/schematic_river.geojson

# Where each fixed receiver or antenna is, and any array that it is in. A file.
stations: null

# Your own tags. All others, such as test tags and strays, are left out. A file.
tags: null

# Water temperature from a logger or gauge. A file.
temperature: inputs/simulated_temperature.csv

# Discharge from a gauge. A file.
discharge: inputs/simulated_discharge.csv

# The river's mouth, as [longitude, latitude]. A list of numbers from -180 to 180 (degrees).
mouth: [-71.042469, 44.767881]

# The river's top. If empty, the end farthest from the mouth. A list of numbers from -180 to 180
# (degrees).
top: null

# Where river kilometres start. If empty, the mouth, or the top of the schematic river. One of
# mouth, top.
measure_from: null

# Coordinate system to measure in, and of any x and y, such as EPSG:26919. If empty, a local one.
# Text.
crs: null

# The river's layer, in a GeoPackage that has several. Text.
river_layer: null

# Widest gap between lines to bridge. A number from 0 to 10,000 (m).
join_tolerance_m: 5.0

# A fix farther than this from the river is flagged. A number, above 0 (m).
far_fix_m: 500.0

# Whether to leave out the fixes far from the river. True or false.
exclude_far_fixes: false

# A faster step is doubtful. A number, above 0 and at most 1,000,000 (km a day).
max_speed_km_day: 100.0

# A fix outside these dates is doubtful. If empty, one that is years from the rest. A list of dates.
study_period: null

# Whether to leave out fixes with an impossible step or date. True or false.
exclude_doubtful_fixes: false

# A visit ends when its station has not heard the fish for this long. A number, above 0 and at most
# 1,000,000 (minutes).
visit_gap_min: 30.0

# Fixes this soon after release are left out. A number, at least 0 (days).
skip_days: 0.0

# Which distance moved is compared. One of total, net, farthest.
distance: total

# A fish that went farther than this has moved. A number from 0 to 10,000,000 (m).
moved_m: 1000.0

# First and last date of each period, as in {spring: [2024-04-01, 2024-05-31]}. A mapping of names
# to values.
periods:
  early summer: ['2005-06-20', '2005-07-04']
  mid-summer: ['2005-07-05', '2005-09-16']

# The two ends of each named reach, as in {Pond: [1.2, 3]}. A mapping of names to values (river km).
reaches:
  Pond in the River: [5.0, 6.8]
  Umbagog Lake: [0.0, 1.8]

# How far each fix is spread along the river. If empty, 2% of their span. A number from 1 to
# 1,000,000 (m).
smoothing_m: null

# First and last date for comparing daily temperature range with discharge. A list of dates.
flow_period: null

# Upper limit of each species, named as in the fixes. A mapping of names to values from 0 to 45
# (°C).
thermal_limits_c: {brook trout: 23.0, landlocked salmon: 28.0, smallmouth bass: 36.7}

# Fish this near each other are together. A number, above 0 and at most 1,000,000 (m).
overlap_m: 100.0

# Length of river that is one release site. A number, at least 0 (m).
release_site_m: 200.0

# A tag that stays this near one place is still. A number from 0 to 1,000,000 (m).
still_m: 25.0

# A tag that is still for this long is pointed out. A number, at least 0 (days).
still_days: 30.0

# Shuffles in the test of overlap. A whole number from 99 to 99,999.
replicates: 999

# Seed of the shuffles and of the simulated tracks. A whole number, at least 0.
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
