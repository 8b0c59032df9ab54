C     Blanks mean nothing here, but the interfaces go into free form.
      RECURSIVESUBROUTINESC ALE(X 1,N N,
     &  K)
      USE ISO_FORTRAN_ENV, ONLY: REAL64, INT8
      IMPLICIT REAL(REAL64) (A-H,O-Z)
      COMMON /SZ/ M, Q
      DIMENSION X 1(N N), W(M)
      DO 1 I=1,NN
    1 X1(I)=X1(I)*K
      IF (K.GT.1) CALL SCALE(X1,NN,K-1)
      END
      SUBROUTINE TWO(X,Y)
      USE, INTRINSIC :: ISO_C_BINDING
      COMMON /SZ/ M, Q
      REAL(C_DOUBLE) X(M), Y(M)
      X = X + Y
      END
