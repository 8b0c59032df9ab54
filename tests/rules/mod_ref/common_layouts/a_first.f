      SUBROUTINE FIRST
      DOUBLE PRECISION D
      COMMON /B/ A(4), D, K
      A(1) = 0
      END
