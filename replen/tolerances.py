"""How far apart two floats may be and still count as equal. Each constant is for one cause of the difference."""

# Units. An optimiser's answer is good to about this, and stored amounts have as many decimals.
QUANTITY_NOISE = 1e-6
DECIMALS = 6
# What a long sum of fractions drifts by, such as a stock that is added to and taken from for a year.
SUM_NOISE = 1e-9
# As shares of the value: what a sum over many items is off by, and what one product or quotient is.
TOTAL_NOISE = 1e-12
PRODUCT_NOISE = 1e-14
