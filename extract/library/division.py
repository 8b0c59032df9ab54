"""Integer division as Fortran and C do it: toward zero, where Python rounds down."""


def truncated(dividend: int, divisor: int) -> int:
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def remainder(dividend: int, divisor: int) -> int:
    return dividend - divisor * truncated(dividend, divisor)
