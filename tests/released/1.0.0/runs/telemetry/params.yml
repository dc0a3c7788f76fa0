fixes: simulated_fixes.csv
river: schematic_river.geojson
temperature: simulated_temperature.csv
discharge: simulated_discharge.csv
mouth: [-71.042469, 44.767881]
top: null
measure_from: null
crs: null
river_layer: null
join_tolerance_m: 5.0
far_fix_m: 500.0
exclude_far_fixes: false
skip_days: 0.0
distance: total
moved_m: 1000.0
periods:
  early summer: ['2005-06-20', '2005-07-04']
  mid-summer: ['2005-07-05', '2005-09-16']
reaches:
  Pond in the River: [5.0, 6.8]
  Umbagog Lake: [0.0, 1.8]
flow_period: null
thermal_limits_c: {brook trout: 23.0, landlocked salmon: 28.0, smallmouth bass: 36.7}
overlap_m: 100.0
release_site_m: 200.0
still_m: 25.0
still_days: 30.0
replicates: 999
seed: 1
sheet: null
columns: null
units: null
date_order: null
decimal: null
encoding: null
timezone: null
site: null
