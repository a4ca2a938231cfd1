"""The building's linear model: rigid floors that translate and twist, on an optional isolation layer."""
