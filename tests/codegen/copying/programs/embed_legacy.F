#define ROWS 4
      PROGRAM LEGACY
      DIMENSION A(4, 3), V(6)
      INTEGER*8 BIG
      COMMON /SUMS/ TOTAL
      DATA A /12*1.0/, V /6*2.0/
      TOTAL = 0
      N = 3
      GO TO 5
    5 DO 10 J = 1, N  ! + double_loop
         CALL DOUBLE(A(1, J), 4)
   10 CONTINUE
      DO 20 I = 1, ROWS  ! + tally_loop
         CALL TALLY(I, V(I))
   20 CONTINUE
      DO 25 BIG = 2, 3  ! + bare_loop
   25 CALL BARE
C$OMP PARALLEL DO
      DO 30 J = 1, N  ! - a directive governs it
         CALL DOUBLE(A(1, J), 4)
   30 CONTINUE
      DO 40 I = 1, N  ! - other builds would start or end
         CALL NOISY(I)
   40 CONTINUE
      DO 50 I = 1, N  ! - call a function
         CALL TALLY(NEXT(), V(1))
   50 CONTINUE
      DO 60 I = 1, N  ! - of which each call gets a new copy
         CALL SPOIL(N + 1)
   60 CONTINUE
      DO 70 I = 1, N  ! - in lines that cannot be changed
         CALL LISTED(V(I))
   70 CONTINUE
      PRINT *, A, V, TOTAL
      END
      SUBROUTINE DOUBLE(X, M)
      DIMENSION X(M)
C$OMP PARALLEL DO
      DO 10 I = 1, M
   10 X(I) = 2*X(I) + I
      END
      SUBROUTINE TALLY(K, Y)
      COMMON /SUMS/ TOTAL
      HALF(T) = T/2
      IF (K - 2) 10, 99, 20
   10 TOTAL = TOTAL + HALF(3.0)
      RETURN
   20 Y = Y + K + 1.0 + 2.0 + 3.0 + 4.0 + 5.0 + 6.0 + 7.0 + 8.0 + Y + Y
      WRITE (*, 30) K
   30 FORMAT (I3)
   99 RETURN
      END
      SUBROUTINE BARE
      PRINT *, 'bare'
      END
      SUBROUTINE NOISY(K)
#ifdef LOUD
      PRINT *, 'noisy'
#endif
      PRINT *, K
      END
      FUNCTION NEXT()
      COMMON /SUMS/ TOTAL
      TOTAL = TOTAL + 1
      NEXT = 3
      END
      SUBROUTINE SPOIL(M)
      M = M + 1
      PRINT *, M
      END
      SUBROUTINE LISTED(Y)
      NAMELIST /ALL/ Y
      PRINT *, Y
      END
