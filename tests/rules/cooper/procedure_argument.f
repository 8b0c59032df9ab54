C     Cooper 2.1 and 2.8: a dummy procedure may be any that reaches it,
C     through other dummy procedures too.
      PROGRAM DRIVER
      EXTERNAL UP, DOWN, NEVER
      CALL APPLY(I, J, UP)
      CALL RELAY(I, J, DOWN)
      END
      SUBROUTINE RELAY(I, J, P)
      EXTERNAL P
      CALL APPLY(I, J, P)
      END
      SUBROUTINE APPLY(I, J, P)
      CALL P(I, J)
      END
      SUBROUTINE UP(I, J)
      I = J + 1
      END
      SUBROUTINE DOWN(I, J)
      I = J - 1
      END
      SUBROUTINE NEVER(I, J)
      J = 0
      END
