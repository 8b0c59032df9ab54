C     Cooper Fig. 13, where 15 becomes 300, and the PHASE example of
C     2.5, where 10 gives 11 and 55.
      PROGRAM TOP
      CALL BOTH(15, K)
      CALL SHOW(K)
      CALL PHASE(10)
      END
      SUBROUTINE BOTH(N, LAST)
      CALL TWICE(MID, N)
      CALL TENFLD(LAST, MID)
      END
      SUBROUTINE TWICE(K, N)
      K = 2*N
      END
      SUBROUTINE TENFLD(K, N)
      K = N*10
      END
      SUBROUTINE SHOW(K)
      END
      SUBROUTINE PHASE(N)
      CALL SETUP(NEXT, NSUM, N)
      CALL WORK(NEXT, NSUM)
      END
      SUBROUTINE SETUP(NEXT, NSUM, N)
      NEXT = N + 1
      NSUM = (N*NEXT)/2
      END
      SUBROUTINE WORK(NEXT, NSUM)
      END
