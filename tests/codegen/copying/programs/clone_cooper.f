C     A stride that may be 0, after Cooper et al., section 3.2.
      PROGRAM STRIDE
      REAL V(40)
      DO 10 I = 1, 40
         V(I) = I
   10 CONTINUE
      CALL BUMP(V, 10, 1)  ! + bump_inc1
      CALL BUMP(V, 10, 0)  ! + bump_inc0
      CALL BUMP(V, 7, 1)   ! + bump_inc1
      INC = INT(V(2)) - 1
      CALL BUMP(V, 3, INC)
      PRINT *, V
      END
      SUBROUTINE BUMP(X, N, INC)
      REAL X(*)
      DO 10 I = 1, N
         X(I*INC-INC+1) = X(I*INC-INC+1) + 0.5
   10 CONTINUE
      END
