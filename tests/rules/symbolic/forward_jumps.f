C     Cooper Fig. 11: 1 and 2 go down one level, and 3 and -1 the next.
      PROGRAM TOP
      INTEGER P, Q
      P = 1
      Q = 2
      CALL MIDDLE(P, Q)
      END
      SUBROUTINE MIDDLE(X, Y)
      INTEGER X, Y, PLUS, MINUS
      PLUS = X + Y
      MINUS = X - Y
      CALL BOTTOM(PLUS, MINUS)
      END
      SUBROUTINE BOTTOM(U, V)
      INTEGER U, V
      WRITE (*, *) U, V
      END
