# Results that a release got wrong, and that a stored run therefore no longer repeats.
# release -> chapter -> list of {why, files: {file: [columns or keys]}}. The columns and keys must still exist.
1.0.0:
  demographics:
    - why: Intervals for Z left out unequal year classes, and abundance summed over length groups ran low.
      files:
        abundance.csv: [abundance, se_abundance, density_per_ha, density_per_100_m2]
        mortality.csv: [z_low, z_high]
        vital_rates.csv: [z_low, z_high, s_low, s_high, abundance, se_abundance, density_per_ha, density_per_100_m2]
  management:
    - why: A survey's draws of growth and mortality were too narrow, and every result is made from them.
      files:
        results.json: [best_rule_yield_kg, best_rule_trophy_share]
        backfire.csv: [share, share_low, share_high]
        by_minimum_length.csv: [yield_kg, yield_kg_low, yield_kg_high, harvest, harvest_low, harvest_high, hooking_deaths, hooking_deaths_low, hooking_deaths_high, trophy_fish, trophy_fish_low, trophy_fish_high, spr, spr_low, spr_high, trophy_share, trophy_share_low, trophy_share_high]
        by_survival.csv: [compensation, median_years, years_low, years_high]
        regulations.csv: [yield_kg, yield_kg_low, yield_kg_high, harvest, harvest_low, harvest_high, hooking_deaths, hooking_deaths_low, hooking_deaths_high, trophy_fish, trophy_fish_low, trophy_fish_high, spr, spr_low, spr_high, trophy_share, trophy_share_low, trophy_share_high, chance_best]
        rules_ranked.csv: [yield_kg, harvest, trophy_fish, trophy_share, spr]
        suppression.csv: [median_years, eradication_probability, years_low, median_wild_fish_left]
        unknowns.csv: [unknown, description, low, years_at_low, probability_at_low, high, years_at_high, probability_at_high]
        vital_rates.csv: [low, high]
