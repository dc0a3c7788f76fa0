stocked_fry: 4000.0
mortality_ratios: [1.2, 1.5, 2.0]
reach_length_m: 800.0
reach_width_m: 4.0
capacity_per_ha: 1500.0
low_density_survival: [0.08, 0.09, 0.1]
incubation_success: 0.45
winter_survival: 0.5
winter_capacity_share: 0.6
annual_survival: 0.5
maturity_age: 3
max_age: 7
female_share: 0.5
eggs_per_female: null
natural_fry_per_ha: null
stocked_spawning_success: 1.0
parameter_cv: 0.1
annual_cv: 0.2
poor_incubation_share: 0.5
wild_threshold_per_ha: 100.0
years: 50
burn_in: 10
replicates: 300
seed: 1
