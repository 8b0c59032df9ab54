      SUBROUTINE INSIDE
      COMMON /POOL/ A(10), B
      EQUIVALENCE (A(3), T)
      T = 0
      END
      SUBROUTINE ACROSS
      COMMON /POOL/ A(10), B
      DIMENSION W(3)
      EQUIVALENCE (A(10), W(1))
      W(1) = 0
      END
      SUBROUTINE MEMBER
      COMMON /POOL/ A(10), B
      A(1) = 0
      END
