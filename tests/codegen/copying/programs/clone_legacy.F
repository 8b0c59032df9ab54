      PROGRAM LEGACY
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
#ifdef SHORT
      PARAMETER (KSTEP = 1)
#else
      PARAMETER (KSTEP = 2)
#endif
      DIMENSION V(20)
      REAL*8 DOT
      DATA V /20*1.5D0/
      S = DOT(5, V, 1) + SUMUP(V, 'Odd')  ! + dot_inc1
      CALL SCALES(V,                    5,                     1, 2.0D0)00000120 ! + scales_inc1
      CALL SCA LES(V, 3,  ! + scales_incm1
C        a comment between continuations
     $            -1, 0.5D0)
      DO 10 I = 1, 2
   10 CALL SCALES(V, 4, KSTEP, S)  ! + if `KSTEP == 2`
	CALL JUMPS(2, *20)  ! + jumps_k2
      PRINT *, 'not reached'
   20 CALL DOOR(1)  ! - has an ENTRY
      CALL HIDDEN(1)
      CALL BLOCKS(1)  ! - initializes COMMON
      CALL TRACED(0); CALL TRACED(1)  ! + traced_k
      INCLUDE 'clone_calls.inc'
      CALL TICKS(1)  ! + ticks_k1
      CALL TICKS(INT(S))
      CALL TICKS(1)  ! + ticks_k1
      CALL SHARED(1)  ! - between calls
      PRINT *, S, V
      END
      REAL*8 FUNCTION DOT(N, X, INC)
      REAL*8 X(*)
      DOT = 0
      IX = 1
      DO 10 I = 1, N
         DOT = DOT + X(IX)
         IX = IX + INC
   10 CONTINUE
      END
      FUNCTION SUMUP(X, WHICH)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      CHARACTER WHICH
      INCLUDE 'clone_sizes.inc'
      COMMON /UNUSED/ Q
      DIMENSION X(LENGTH), WORK(100)
      SUMUP = X(2)
      IF (WHICH .EQ. 'O') SUMUP = X(1)
      END
      SUBROUTINE SCALES(X, N, INC, BY)
      DOUBLE PRECISION X(*), BY
      IF (INC .EQ.
     &    0) RETURN
      DO 10 I = 10, 10 + N*INC, INC
   10 X(I) = BY*X(I)
      END
      SUBROUTINE JUMPS(K, *)
      GO TO (10, 20), K
   10 RETURN
   20 RETURN 1
      END
      SUBROUTINE DOOR(K)
      IF (K .GT. 0) PRINT *, 'front'
      ENTRY BACK
      PRINT *, 'back'
      END
      SUBROUTINE HIDDEN(K)
#ifdef SHORT
      IF (K .GT. 5) K = 0
#endif
      IF (K .GT. 0) PRINT *, 'hidden'
      END
      SUBROUTINE BLOCKS(K)
      COMMON /SET/ J
      DATA J /4/
      IF (K .GT. 0) PRINT *, J
      END
      SUBROUTINE TRACED(K)
#ifdef SHORT
      PRINT *, 'traced'
#endif
      IF (K .GT. 0) PRINT *, 'on'
      END
      SUBROUTINE TICKS(K)  ! + moved `first`, `ncall`, `table`
      PARAMETER (NT = 2, ONE = 1.0)
      LOGICAL FIRST
      REAL WORK, TABLE(NT), MORE
      SAVE FIRST, NCALL
      DATA FIRST /.TRUE./
      DATA NCALL, TABLE /0, ONE, 2.0/
      IF (FIRST) PRINT *, 'first'
      FIRST = .FALSE.
      IF (K .GT. 0) NCALL = NCALL + 1
      PRINT *, NCALL, TABLE
      END
      SUBROUTINE SHARED(K)
      EQUIVALENCE (N, M)
      DATA N /0/
      IF (K .GT. 0) N = N + 1
      PRINT *, M
      END
