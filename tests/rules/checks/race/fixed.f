      SUBROUTINE LEGACY(A, N)
      REAL A(N)
      COMMON /OWN/ U(4)
C$OMP THREADPRIVATE(/OWN/)
      COMMON /ALL/ V(4)
C$OMP PARALLELDO
C$OMP+PRIVATE(T)
      DO 10 I = 1, N  ! error: race on `v`: the write of `z` at fixed.f:20 (through `helper` called at fixed.f:10) and the read of `z` at fixed.f:21 (through `helper` called at fixed.f:10) meet: iteration 1 writes v(2), iteration 2 reads it. A `private` clause does not reach a callee; make the variable `threadprivate`, or pass a private one as an argument.
        T = A(I)
        CALL HELPER(T)
C$      CALL OMP_SET_LOCK(LOCK)
        S = S + T
C$      CALL OMP_UNSET_LOCK(LOCK)
   10 A(I) = T + U(1)
      END
      SUBROUTINE HELPER(X)
      COMMON /OWN/ Y(4)
      COMMON /ALL/ Z(4)
      Y(1) = X
      Z(2) = X
      X = Z(2)
      END
