C     DRAG OF THE BED, BY MANNING'S FORMULA.  CALL BEDSET FIRST.
C
      SUBROUTINE BEDSET(G, RN)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      INCLUDE 'bed.inc'
      GRAV = G
      ROUGH = RN
      NCALLS = 0
      END
C
      SUBROUTINE BEDDRG(NX, NY, H, QX, QY, DT)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION H(NX, NY), QX(NX, NY), QY(NX, NY)
      INCLUDE 'bed.inc'
      NCALLS = NCALLS + 1
      DO 10 J = 1, NY
         CALL ROWDRG(NX, H(1, J), QX(1, J), QY(1, J), DT)
   10 CONTINUE
      END
C
      SUBROUTINE ROWDRG(N, H, QX, QY, DT)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION H(*), QX(*), QY(*)
      INCLUDE 'bed.inc'
      DO 20 I = 1, N
         Q = SQRT(QX(I)**2 + QY(I)**2)
         IF (Q .EQ. 0.0D0) GO TO 20
         DAMP = 1.0D0 + DT * GRAV * ROUGH**2 * Q
     &                / H(I)**(7.0D0 / 3.0D0)
         QX(I) = QX(I) / DAMP
         QY(I) = QY(I) / DAMP
   20 CONTINUE
      END
C
      INTEGER FUNCTION NSTEPS()
      INCLUDE 'bed.inc'
      NSTEPS = NCALLS
      END
