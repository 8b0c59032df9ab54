C     Cooper 2.1: passing a COMMON variable makes it an alias of the
C     dummy argument. Equation 2.2 then adds it to MOD.
      PROGRAM DRIVER
      COMMON SCALE
      REAL V(8)
      CALL ACCUM(V, SCALE, 8)
      END
      SUBROUTINE ACCUM(V, SUM, N)
      REAL V(*)
      COMMON SCALE
      DO 10 K = 1, N
         SUM = SUM + SCALE*V(K)
   10 CONTINUE
      CALL CLEAR(SUM)
      END
      SUBROUTINE CLEAR(Z)
      Z = 0
      END
