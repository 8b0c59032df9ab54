      SUBROUTINE FILL(X, N)
      DOUBLE PRECISION X(*)
      D O 1 0 I = 1 , N
C        Blanks mean nothing here.
   10 X(I) = N + I * 0.5 D0
      E N D
      SUBROUTINE SCALE(M, N, X, LDX, ALPHA)
      IMPLICIT REAL*8 (A-H, O-Z)
      DIMENSION X(LDX, *)
      DATA ONE /1.0D0/
      IF (M .EQ. 0) RETURN
      DO 10 J = 1, N
         DO 10 I = 1, M
            X(I,J) = ALPHA * X(I,J) + ONE
   10 CONTINUE
      END
      SUBROUTINE SHOW(X, M, N)
      DOUBLE PRECISION X(M, N)
   90 FORMAT (1X, 6HIT'S A, I3, 10F8. 2)
      DO 10 J = 1, N
         WRITE (*, 90, ERR=99) J, (X(I,J), I = 1, M)
   10 CONTINUE
      PRINT 91
   91 FORMAT ('a string that goes on and on, well beyond what one line o
     &f fixed form has room for')
   99 END
      SUBROUTINE BUMP(X, K)
      DOUBLE PRECISION X
      K = K + 1
      X = X + K
      END
      SUBROUTINE SHRINK(X, N)
      DOUBLE PRECISION X(N, 2)
      N = 1
      X(1,2) = -1
      END
      SUBROUTINE TALLY(K)
      IMPLICIT NONE
      INCLUDE 'state.inc'
      INTEGER K
      COUNT = COUNT + 1
      TOTAL = TOTAL + K * GRID(NMAX, 1)
      END
      INTEGER FUNCTION TWICE(K)
      TWICE = 2 * K
      RETURN
      END
      LOGICAL FUNCTION ODD(K)
      ODD = .FALSE.
      IF (MOD(K, 2) .EQ. 1) ODD = .TRUE.
      END
      FUNCTION ISTEP(K)
      K = K + 1
      ISTEP = K
      END
      FUNCTION ISIGNS(K)
      IF (K) 10, 20, 30
   10 ISIGNS = -1
      RETURN
   20 ISIGNS = 0
      RETURN
   30 ISIGNS = 1
      END
      SUBROUTINE BRANCH(K, *, *)
      IF (K .LT. 0) RETURN 2
      RETURN K
      END
      SUBROUTINE RATIO(I, J)
      IF (J .NE. 0) PRINT *, I / J
      END
      SUBROUTINE STAMP(S)
      CHARACTER*(*) S
      S(2:3) = 'XY'
      S(LEN(S):) = 'Z'
      PRINT *, S, LEN(S)
      END
      SUBROUTINE HEAD(S)
      CHARACTER S*3
      S = '1'
      END
      SUBROUTINE SAY(S)
      CHARACTER*(*) S
      PRINT *, S(1:3), S, LEN(S)
      END
      SUBROUTINE PICK(X, K)
      DOUBLE PRECISION X(0:9)
      INTEGER K(3), WEIGHT(3)
      DATA WEIGHT /1, 10, 100/
      PRINT *, X(K) * WEIGHT, X(K(2))
      PRINT *, MAX(2, 1)
      END
      DOUBLE PRECISION FUNCTION CUBE(X)
      DOUBLE PRECISION X
      CUBE = X**3
      END
      SUBROUTINE APPLY(F, X)
      DOUBLE PRECISION F, X
      EXTERNAL F
      PRINT *, F(X)
      END
      SUBROUTINE OTHER(X)
      IMPLICIT INTEGER (A)
      HALF(Y) = Y / 2 + X
      A = 7.9
      TOTAL = A / 2
      X = HALF(TOTAL)
      PRINT *, A, TOTAL, X
      END
      SUBROUTINE FLAT
      DOUBLE PRECISION FIRST, REST(11), SUM
      COMMON /STATE/ FIRST, REST, SUM, N
      DO 10 I = 1, 11
   10 REST(I) = REST(I) + FIRST
      SUM = SUM + N
      END
      SUBROUTINE CLOCK(K)
      COMMON /TICKS/ N, LAST(2)
      LAST(1) = K
      N = N + K
      PRINT *, N, LAST(1)
      END
      BLOCK DATA
      COMMON /TICKS/ N, LAST(2)
      DATA N, LAST /0, 0, 0/
      END
      SUBROUTINE TWICE2
      CALL CLOCK(1) ! +
      CALL TALLY(1) ! +
      END
