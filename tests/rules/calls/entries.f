C     Each ENTRY has its own dummy arguments and statements, and all
C     share the saved variables.
      SUBROUTINE PUSH(X, *)
      INTEGER TOP
      REAL STACK(10)
      SAVE TOP, STACK
      IF (TOP .EQ. 10) RETURN 1
      TOP = TOP + 1
      STACK(TOP) = X
      RETURN
      ENTRY POP(N, X)
      X = STACK(TOP)
      CALL NOTE
      ENTRY DROP
      TOP = TOP - 1
      END
      SUBROUTINE NOTE
      END
      FUNCTION AREA(R)
      ENTRY GIRTH(R)
      AREA = R
      END
      PROGRAM USER
      CALL PUSH(A, *10)
      CALL POP(K, B)
   10 C = GIRTH(B)
      END
