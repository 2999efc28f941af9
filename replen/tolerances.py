"""How far apart two floats may be and still count as equal. Each constant is for one cause of the difference."""

# Units. An optimiser's answer is good to about this, and stored amounts have as many decimals.
QUANTITY_NOISE = 1e-6
DECIMALS = 6
# What a long sum of fractions drifts by, such as a stock that is added to and taken from for a year.
SUM_NOISE = 1e-9
# As shares of the value: what a sum over many items is off by, and what one product or quotient is.
TOTAL_NOISE = 1e-12
PRODUCT_NOISE = 1e-14
# Units. What a level is off by when it is found by halving on a table of sampled demand.
SAMPLED_NOISE = 1e-4
# What OR-Tools may break a constraint by, and what a share or a gap that comes from its answer is then off by.
PROGRAMME_NOISE = 1e-9
PROGRAMME_SHARE_NOISE = 1e-7
# Stands in for a divisor of 0.
NEAR_ZERO = 1e-300
