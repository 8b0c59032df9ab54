C     Cooper 2.8: P1 gets only Q1, and P2 only Q2.
      PROGRAM DRIVER
      EXTERNAL P1, P2, Q1, Q2
      CALL PAIR(N, P1, Q1)
      CALL PAIR(N, P2, Q2)
      END
      SUBROUTINE PAIR(N, P, Q)
      EXTERNAL P, Q
      CALL P(N, Q)
      END
      SUBROUTINE P1(N, Q)
      CALL Q(N)
      END
      SUBROUTINE P2(N, Q)
      CALL Q(N)
      END
      SUBROUTINE Q1(N)
      N = 1
      END
      SUBROUTINE Q2(N)
      END
