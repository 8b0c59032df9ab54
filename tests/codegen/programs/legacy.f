C     Marked as clauses.f90 is.
      PROGRAM LEGACY
      INCLUDE 'work.inc'
      INTEGER A(40), G(8,8), N
      CHARACTER*4 TEXT
      DATA TEXT /'8'/
      READ (TEXT, *) N
      SEED(1) = 3
      SEED(2) = 4
      CALL SPLIT(A, N)
      PRINT *, (A(I), I = 1, N), (TOTALS(I), I = 1, N)
      CALL KEPT(A, N)
      PRINT *, (A(I), I = 1, N), SEED
      CALL SHARED(G, N)
      PRINT *, G
      CALL JUMPS(A, N, .FALSE.)
      CALL JUMPS(A, N, N .GT. 0)
      CALL LONG(A, N)
      CALL MODULAR(A, N)
      PRINT *, (A(I), I = 1, N)
      END

      SUBROUTINE SPLIT(A, N)
      INCLUDE 'work.inc'
      INTEGER A(N)
      DO 10 I = 1, N  ! + PARALLEL DO
         CALL FILL(I)
         A(I) = WORK(1) + WORK(4)
         TOTALS(I) = WORK(2)
   10 CONTINUE
      END

      SUBROUTINE FILL(I)
      INCLUDE 'work.inc'
      DO 10 J = 1, 4
   10 WORK(J) = I*J
      END

      SUBROUTINE KEPT(A, N)
      INCLUDE 'work.inc'
      INTEGER A(N)
      DO 10 I = 1, N  ! + COPYIN(SEED)
         CALL SOW(I)
         A(I) = SEED(1) + SEED(2)
   10 CONTINUE
      DO 20 I = 1, N  ! + COPYIN(SEED)
         A(I) = A(I)*SEED(2)
   20 CONTINUE
      END

      SUBROUTINE SOW(I)
      INCLUDE 'work.inc'
      SEED(2) = SEED(1)*I
      END

      SUBROUTINE SHARED(G, N)
      INTEGER G(8,8)
      DO 10 I = 1, N  ! + PARALLEL DO
   10 G(I,1) = I
      DO 20 J = 2, N
      DO 20 I = 1, N  ! + LASTPRIVATE(K)
         K = G(I,J-1) + J
   20 G(I,J) = K
      G(1,1) = K
      END

      SUBROUTINE JUMPS(A, N, TRACE)
      INTEGER A(N)
      LOGICAL TRACE
      M = 0
    5 DO 30 I = 1, N  ! + 5 CONTINUE
         IF (MOD(I, 3) .EQ. 0) GO TO 30
         M = M + A(I)
         IF (TRACE) WRITE (*, 25) M
   25    FORMAT (I8)
   30 CONTINUE
      IF (M .LT. 3000) GO TO 5
      PRINT *, M
      END

      SUBROUTINE LONG(A, N)
      INTEGER A(N)
                                    DO I = 1, N  ! + !$OMP&
      INTERMEDIATE_RESULT_NUMBER_ONE = A(I) + 1
      INTERMEDIATE_RESULT_NUMBER_TWO = A(I) + 2
      INTERMEDIATE_RESULT_NUMBER_THREE = A(I) + 3
      A(I) = INTERMEDIATE_RESULT_NUMBER_ONE
     &  + INTERMEDIATE_RESULT_NUMBER_TWO
     &  + INTERMEDIATE_RESULT_NUMBER_THREE
                                    END DO
      END

      SUBROUTINE MODULAR(A, N)
      USE BUFFERS
      INTEGER A(N)
      ALLOCATE (BUFFER(3))
      DO I = 1, N  ! + COPYIN(BUFFER)
         CALL LOAD(I)
         A(I) = A(I) + BUFFER(1)*BUFFER(3)
      END DO
      END
