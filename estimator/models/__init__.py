"""The papers' models: their forms, their published coefficients, and fitting them afresh."""
