C     Cooper 2.1: the assignment can be vectorized if the call neither
C     touches X nor modifies Y. QUIET allows it, and LOUD does not.
      SUBROUTINE SWEEP(N)
      COMMON X(50), Y(50), TOTAL
      DO 20 K = 1, N
         CALL QUIET
         CALL LOUD
         X(K) = X(K) + Y(K)
   20 CONTINUE
      END
      SUBROUTINE QUIET
      COMMON X(50), Y(50), TOTAL
      TOTAL = Y(1)
      END
      SUBROUTINE LOUD
      COMMON U(50), V(50), W
      V(2) = U(2)
      END
