      SUBROUTINE DECLARED(X, Y) ! in out
      Y = X
      END
      SUBROUTINE PROMISED(X) ! -
      PRINT *, X
      END
      SUBROUTINE FIRST(A, B) ! inout in
      IMPLICIT REAL (A-H)
      DIMENSION A(*)
      PRINT *, A(1), B
      RETURN
      ENTRY LATER(A, C) ! inout inout
      A(1) = 0
      C = 1
      END
      SUBROUTINE TRACED(X, Y, Z) ! - in inout
#ifdef EXTRA
      X = 0
      IF (Z0 .GT. 0) RETURN
#endif
      Z = X + Y
      END
      SUBROUTINE CALLER(F, X) ! - in
      EXTERNAL F
      CALL F(X)
      END
      SUBROUTINE CALLED(X) ! in
      PRINT *, X
      END
      SUBROUTINE FORWARD(F, X) ! - in
      EXTERNAL F
      CALL CALLER(F, X)
      END
