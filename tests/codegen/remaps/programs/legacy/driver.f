      PROGRAM DRIVER
      INCLUDE 'grid.h'
      REAL V(N,N)
*HPF$ DIS TRIBUTE V(BLOCK, *)
      INTERFACE
        EXTRINSIC (HPF)
     &    SUBROUTINE PASS(Y)
          REAL Y(8,8)
        END SUBROUTINE
      END INTERFACE
      LAST = COMMAND_ARGUMENT_COUNT()
      DO 10 J = 1, N
      DO 10 I = 1, N
        V(I,J) = I - J
   10 U(I,J) = I + J
      DO 20 IT = 1, MAXIT                                               DRIV0010
   20 CALL RELAX                                                        DRIV0020
      DO 30 J = 1, 2
      DO 30 IT = 1, LAST
        IF (IT .EQ. 2) GO TO 40
   30 CALL PASS(V)
   40 IF (LAST .GT. 0) WRITE (*, 50) U(2,2),                            DRIV0030
     &  V(2,2)
   50 FORMAT (2F8.3)
      STOP
      END
