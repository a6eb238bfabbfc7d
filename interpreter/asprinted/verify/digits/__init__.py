"""How a listing's printed digits depend on the rounding, and on the dialect."""
