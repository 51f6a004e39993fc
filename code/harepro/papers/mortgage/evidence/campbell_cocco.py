"""The statistics that Campbell and Cocco (2015) printed, as the replication package has them."""

#: Calibration -> variable -> `moments.GROUPS`.
#: The first letter is the level of initial rates and the second that of income risk.
TABLE_II: dict[str, dict[str, tuple[float, ...]]] = {
    "hh": {
        "ltv": (1.33, 0.46, 1.15, 0.55),
        "price_level": (1.20, 1.32, 1.17, 1.31),
        "house_price": (0.51, 1.29, 0.59, 1.07),
        "income": (43.3, 46.8, 50.3, 54.7),
        "lagged_consumption": (12.6, 12.8, 14.4, 15.2),
        "payment_to_income": (0.40, 0.38, 0.34, 0.31),
        "payment_less_rent_to_income": (0.30, 0.08, 0.25, 0.12),
        "nominal_rate": (0.040, 0.047, 0.038, 0.044),
        "age": (35.5, 38.2, 34.5, 38.2),
        "probability": (0.048, 0.625),
    },
    "hl": {
        "ltv": (1.41, 0.43, 1.15, 0.54),
        "price_level": (1.23, 1.35, 1.17, 1.32),
        "house_price": (0.45, 1.32, 0.59, 1.07),
        "income": (46.3, 48.5, 48.0, 54.7),
        "lagged_consumption": (13.4, 12.9, 14.2, 14.5),
        "payment_to_income": (0.33, 0.33, 0.33, 0.30),
        "payment_less_rent_to_income": (0.26, 0.05, 0.24, 0.11),
        "nominal_rate": (0.039, 0.047, 0.038, 0.044),
        "age": (36.4, 39.0, 34.6, 38.3),
        "probability": (0.037, 0.595),
    },
    "lh": {
        "ltv": (1.41, 0.44, 1.11, 0.56),
        "price_level": (1.16, 1.28, 1.08, 1.25),
        "house_price": (0.46, 1.32, 0.69, 1.07),
        "income": (47.3, 48.2, 49.5, 54.4),
        "lagged_consumption": (14.1, 13.5, 15.4, 15.5),
        "payment_to_income": (0.35, 0.35, 0.30, 0.29),
        "payment_less_rent_to_income": (0.28, 0.07, 0.23, 0.12),
        "nominal_rate": (0.037, 0.041, 0.022, 0.036),
        "age": (36.4, 39.0, 33.2, 38.2),
        "probability": (0.046, 0.602),
    },
    "ll": {
        "ltv": (1.43, 0.42, 1.11, 0.55),
        "price_level": (1.17, 1.29, 1.08, 1.26),
        "house_price": (0.45, 1.34, 0.69, 1.08),
        "income": (46.6, 48.8, 47.7, 52.5),
        "lagged_consumption": (13.9, 13.4, 15.1, 14.9),
        "payment_to_income": (0.33, 0.31, 0.29, 0.28),
        "payment_less_rent_to_income": (0.26, 0.05, 0.22, 0.12),
        "nominal_rate": (0.037, 0.041, 0.022, 0.039),
        "age": (36.4, 39.3, 33.2, 38.3),
        "probability": (0.044, 0.583),
    },
}
