effort: 120.0
hooking_mortality: 0.08
form: journal
years: 50
burn_in: 10
trophy_age: null
trophy_target: 0.75
natural_mortality: [0.5, 0.5, 0.45, 0.45, 0.45, 0.5, 1.0]
maturity: [0.0, 0.0, 0.5, 0.9, 1.0, 1.0, 1.0]
catchability: [0.0, 0.002, 0.01, 0.01, 0.01, 0.01, 0.01]
length_mm: [80.0, 140.0, 195.0, 245.0, 290.0, 325.0, 355.0]
initial_density: [2000.0, 1000.0, 500.0, 270.0, 150.0, 80.0, 40.0]
female_share: 0.5
fecundity_coefficient: 0.003
fecundity_exponent: 2.2
ricker_a: 0.162202
ricker_b: 1.77394e-05
