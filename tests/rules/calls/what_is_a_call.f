      SUBROUTINE NAMES(X, K, TEXT)
      INTEGER INDEX(4), IF, DO10I
      REAL SUM(2), SIN, COS
      CHARACTER*8 TEXT, WORD
      EXTERNAL COS
      COMMON /C/ OFFSET
      SHIFT(T) = T + OFFSET + BUMP(K)
      INDEX(1) = 2
      SUM(INDEX(1)) = SIN(X) + COS(X) + SHIFT(X)
      IF = 1
      DO 10 I = 1.5
      TEXT(1:2) = WORD(1)
      CALL FLUSH(6)
      CALL SLEEP(K)
      END
      FUNCTION BUMP(K)
      K = K + 1
      BUMP = K
      END
      FUNCTION COS(X)
      COS = X
      END
      CHARACTER*8 FUNCTION WORD(N)
      WORD = ' '
      END
      SUBROUTINE SLEEP(K)
      END
