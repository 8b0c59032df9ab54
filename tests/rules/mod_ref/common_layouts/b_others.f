      SUBROUTINE HALVES
      PARAMETER (N = 2)
      COMMON /B/ LOW(N), HIGH(N)
      HIGH(1) = 0
      END
      SUBROUTINE WORDS
      CHARACTER*4 C(4)
      COMMON /B/ C, I, J
      COMMON /B/ K, EXTRA
      J = 0
      EXTRA = 0
      END
      SUBROUTINE OVERLAY
      DOUBLE PRECISION D
      COMMON /B/ A(4), D, K
      REAL E(3)
      EQUIVALENCE (E(1), D)
      E(1) = 0
      END
      SUBROUTINE BLANK
      COMMON // X
      X = 0
      END
