"""The Blumsohn-Laufer umbrella triangle, and the reserves that Jeng prints for it."""

DATA_SOURCE = 'Blumsohn and Laufer, "Unstable Loss Development Factors", CAS E-Forum, Spring 2009'
PRINTED_SOURCE = 'Jeng, "On Small Samples and the Use of Robust Estimators in Loss Reserving"'

FIRST_ORIGIN = 1991
# Cumulative incurred losses in thousands of dollars, a row per origin year, ages 1 to 12.
INCURRED = (
    (1782, 3000, 6924, 10167, 12369, 14047, 13577, 14289, 13831, 14419, 14563, 14484),
    (430, 2814, 3557, 5745, 9033, 7884, 8715, 8982, 9048, 8934, 8856),
    (2234, 3902, 10841, 14262, 17666, 19154, 19411, 19021, 18854, 19085),
    (3335, 12937, 23694, 20477, 19715, 23689, 23955, 25066, 25269),
    (2006, 5406, 9802, 8949, 10611, 10623, 16633, 16699),
    (7640, 8485, 12085, 13515, 15418, 18894, 19029),
    (6643, 13184, 18530, 17782, 20867, 21358),
    (2474, 9684, 10636, 16266, 16649),
    (4229, 6135, 5972, 8613),
    (2065, 2982, 3384),
    (3448, 4240),
    (1736,),
)

# Jeng's Table 7. Its k for a probability p is the unrounded normal quantile at (1 + p) / 2.
PRINTED_HUBER_RESERVES = {
    0.05: 22017, 0.10: 22089, 0.20: 22382, 0.30: 22741, 0.40: 22673, 0.50: 22854, 0.60: 23415,
    0.70: 23503, 0.75: 23650, 0.80: 23758, 0.90: 24227, 0.95: 24908, 0.99: 25799,
}  # fmt: skip
PRINTED_OTHER_RESERVES = {"median": 22017, "axhl": 25502, "simple": 33349}
