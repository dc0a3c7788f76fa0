"""The local web pages behind `troutbook open`: a thin layer over `inputs` and `compendium`."""
