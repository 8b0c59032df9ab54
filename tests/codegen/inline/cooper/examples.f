      PROGRAM COOPER
      REAL V(100), T(100, 100)
      V = 1
      T = 2
      CALL LENGTH(N)
      DO I = 1, N
         CALL ADDIDX(V, I)
      ENDDO
C     The first stays in its column, and the second runs into the next.
      CALL ADDLEN(T(26,2), 75)
      CALL ADDLEN(T(26,2), N)
      PRINT *, V, T(:,2:3)
      END
      SUBROUTINE LENGTH(N)
      N = 90
      END
      SUBROUTINE ADDIDX(Y, J)
      REAL Y(*)
      Y(J) = Y(J) + J
      RETURN
      END
      SUBROUTINE ADDLEN(Y, L)
      REAL Y(*)
      DO I = 1, L
         Y(I) = Y(I) + L
      ENDDO
      RETURN
      END
