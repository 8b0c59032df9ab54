      SUBROUTINE RESET
      COMMON /B/ KEEP, FIRST, SECOND
      CALL ZERO(FIRST, 2)
      END
      SUBROUTINE ZERO(A, N)
      REAL A(N)
      A(N) = 0
      END
