C     The loop around a call of Cooper et al., sections 3.1 and 3.3.
      PROGRAM LOOPED
      REAL V(100)
      CALL FILL(V, N)
      DO I = 1, N   ! + touch_loop
         CALL TOUCH(V, I)
      ENDDO
      PRINT *, (V(J), J = 1, N)
      END
      SUBROUTINE FILL(V, N)
      REAL V(*)
      N = 12
      DO 10 I = 1, N
   10 V(I) = 2*I
      END
      SUBROUTINE TOUCH(X, K)
      REAL X(*)
      X(K) = X(K) + K
      RETURN
      END
