"""The numerical allowances that several modules share. None of them is a machining tolerance.

An allowance that serves one module stands there, with its own name.
"""

SAME_LENGTH = 1e-9  # mm: two ways of working out one length differ by less, on any part that fits a machine
SAME_ANGLE = 1e-9  # rad, likewise
NEGLIGIBLE_LENGTH = 1e-6  # mm: the error of a search or of a chain of arcs, far under any printed digit
NEGLIGIBLE_ANGLE = 1e-6  # rad, likewise
NO_CURVATURE = 1e-12  # 1/mm: a curve that bends less is straight
ROUNDING_SHARE = 1e-9  # of a value: the most that rounding adds up to in working it out
COUNT_SLACK = 1e-9  # before a quotient is rounded up or down, so that 0.9 / 0.3 is three steps and not four
LEAST_DIVISOR = 1e-12  # stands in for a divisor of 0, where any huge quotient serves
LEAST_CORNER = 1e-4  # rad: a joint that turns less is no corner to a follower or a tool
LEAST_JUMP = 1e-6  # of a derivative's greatest value: a smaller step at a law's joint is rounding
DIGIT_SLACK = 1e-6  # of the last printed digit, so that a value that lies on one is not rounded to the next
