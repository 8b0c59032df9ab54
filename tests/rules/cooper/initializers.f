C     Cooper 2.1: either initializer kills its result, but one of them
C     carries a value from call to call through COMMON.
      SUBROUTINE SHIFT(T, K)
      COMMON TABLE(100)
      T = TABLE(K)
      TABLE(K+1) = T + TABLE(1)
      END
      SUBROUTINE FETCH(T, K)
      COMMON TABLE(100)
      T = TABLE(K)
      END
      SUBROUTINE SWEEP(P, Q, M)
      DIMENSION P(M), Q(M)
      DO 10 K = 1, M
        CALL SHIFT(W, K)
        P(K) = P(K) + W + Q(K)
   10 CONTINUE
      DO 20 K = 1, M
        CALL FETCH(W, K)
        P(K) = P(K) + W + Q(K)
   20 CONTINUE
      END
C     The LIVE example: only the second loop's temporary is read later.
      SUBROUTINE SPREAD(P, Q, M, TAIL)
      DIMENSION P(M), Q(M)
      DO 10 K = 1, M
        W = 2 * Q(K)
        P(K) = W * W
   10 CONTINUE
      W = 0
      DO 20 K = 1, M
        W = 3 * Q(K)
        P(K) = W + P(K)
   20 CONTINUE
      TAIL = W
      END
