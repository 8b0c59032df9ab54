C     By the standard D lies over J and K. gfortran aligns it, and then
C     it lies over K and L.
      SUBROUTINE WORDS
      COMMON /P/ I, J, K, L
      END
      SUBROUTINE WIDE
      DOUBLE PRECISION D
      COMMON /P/ I, D
      D = 0
      END
