C     Cooper 2.1: of two initializers, one also changes COMMON.
      SUBROUTINE SHIFT(T, K)
      COMMON TABLE(100)
      T = TABLE(K)
      TABLE(K+1) = T + TABLE(1)
      END
      SUBROUTINE FETCH(T, K)
      COMMON TABLE(100)
      T = TABLE(K)
      END
