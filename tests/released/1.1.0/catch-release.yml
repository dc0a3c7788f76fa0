# Use with: troutbook run catch-release -f params.yml

# Angling effort. A number from 0 to 10,000 (angler-hours per ha a year).
effort: 40.0

# Chance that a fish dies after one capture and release. A number from 0 to 1.
hooking_mortality: 0.05

# How repeated captures and natural deaths combine. One of journal, additive, independent.
form: journal

# Length of the simulation. A whole number from 2 to 2,000 (years).
years: 50

# Early years left out of every mean. A whole number from 0 to 2,000 (years).
burn_in: 10

# Youngest age that counts as a trophy. If empty, the two oldest ages count. A whole number from 1
# to 60 (years).
trophy_age: null

# Share of the unfished number of trophy fish that you want to keep. A number, above 0 and below 1.
trophy_target: 0.75

# Share of each age that dies of natural causes in a year. No fish outlives the last age. A list of
# numbers from 0 to 1.
natural_mortality: [0.4, 0.5, 0.55, 0.55, 0.55, 1.0]

# Share of each age that spawns. A list of numbers from 0 to 1.
maturity: [0.0, 0.0, 0.9, 0.9, 0.9, 0.8]

# Share of each age that one angler-hour per hectare catches. A list of numbers from 0 to 1 (ha per
# angler-hour).
catchability: [0.0, 0.01, 0.05, 0.05, 0.01, 0.01]

# Mean length at each age. A list of numbers, above 0 and at most 2,500 (mm).
length_mm: [82.0, 135.0, 176.0, 253.0, 281.0, 314.0]

# Fish of each age in year 0. A list of numbers from 0 to 10,000,000 (fish per ha).
initial_density: [3771.0, 1565.0, 279.0, 100.0, 69.0, 55.0]

# Share of the spawners that are female. A number, above 0 and at most 1.
female_share: 0.5

# A female lays this coefficient times her length in mm to the power of the exponent. A number,
# above 0 and at most 100,000 (eggs).
fecundity_coefficient: 0.003

# How steeply eggs rise with length. A number from 0 to 5.
fecundity_exponent: 2.2

# Survival from egg to autumn fry when eggs are few. A number, above 0 and at most 1.
ricker_a: 0.162202

# Strength of crowding: fry are most numerous at 1 / b eggs per hectare. A number from 1e-12 to 1
# (ha per egg).
ricker_b: 1.77394e-05
