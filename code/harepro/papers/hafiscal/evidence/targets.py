"""The moments that the estimations aim at, as the authors typed them. `scf` computes the US ones afresh."""

import numpy as np

#: Share of a win spent in years 0 to 4: Fagereng, Holm and Natvik (2021), Figure 2.
NORWAY_IMPC = np.array([0.5056845, 0.1759051, 0.1035106, 0.0444222, 0.0336616])
#: In the first year by quartile of liquid wealth, poorest first: their Table 9.
NORWAY_QUARTILE_MPC = np.array([0.663, 0.546, 0.390, 0.386])
NORWAY_WEALTH_TO_INCOME = 6.60

# Liquid wealth in the Survey of Consumer Finances 2004, in percent. Norway aims at the US Lorenz curve too.
PERCENTILES = (20, 40, 60, 80)
US_LORENZ = np.array([0.029, 0.354, 1.84, 7.42])
LORENZ = {
    "dropout": np.array([0, 0.01, 0.60, 3.58]),
    "highschool": np.array([0.06, 0.63, 2.98, 11.6]),
    "college": np.array([0.15, 0.92, 3.27, 10.3]),
}
#: Over quarterly permanent income.
MEDIAN_WEALTH = {"dropout": 4.64, "highschool": 30.2, "college": 112.8}
