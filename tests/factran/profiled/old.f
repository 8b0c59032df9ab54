C     CONTROL FLOW OF FORTRAN 66 AND 77, IN A PROGRAM WITH NO NAME
      INCLUDE 'sizes.inc'
      DIMENSION A(N,N)
      TWICE(X) = X + X
      K = 0
      DO 10 J = 1, N
      DO 10 I = 1, N
         A(I,J) = TWICE(1.0)
         IF (I .EQ. J) GO TO 10
         A(I,J) = I - J
   10 IF (A(I,J) .GT. 0) K = K + 1                                      SEQ00010
      DO 40 I = 1, 7
         IF (I - 3) 20, 30, 25
   20    K = K + 2
         GO TO 40
   25    GO TO (30, 40, 30), I - 3
   30    K = K + 3
   40 CONTINUE
      I = 0
   50 I = I + 1
	IF (I .LT. 4) GOTO 50
      ASSIGN 70 TO L
   60 GO TO L, (70, 80)
   70 ASSIGN 80 TO L
      GO TO 60
   80 DO 90 I = 1, 5
   90 CALL PICK(I, *100, *110)
  100 K = K + 100
  110 CALL NUMBER('12', K)
      CALL NUMBER('XY', K)
      CALL NUMBER('7 ', K)
      CALL START(K)
      DO 120 I = 1, 3
         CALL MORE(K)
  120 END DO
      CALL LAST(K)
      IF (K .GT. 0) PRINT *, 'A STRING THAT GOES ON IN THE NEXT LINE,
     1 AFTER SOME BLANKS', K
      IF (K
C        A COMMENT IN BETWEEN
     $    .LT. 0)
     $   K = 0
      DO 130 I = 1, 3
         CALL FINISH(I)
  130 CONTINUE
      PRINT *, 'NOT REACHED'
      END

      SUBROUTINE PICK(I, *, *)
      IF (I .EQ. 4) RETURN 2
      IF (I .GT. 4) RETURN 1
      END

      SUBROUTINE NUMBER(TEXT, K)
      CHARACTER*2 TEXT
      READ (TEXT, 5, ERR=99) M
    5 FORMAT (I2)
      K = K + M
   99 END

      SUBROUTINE START(K)
      K = K + 1
      ENTRY MORE(K)
      INCLUDE 'halve.inc'
      INCLUDE 'halve.inc'
      IF (K .GT. 0) RETURN
      ENTRY LAST(K)
      INCLUDE 'halve.inc'
      END

      SUBROUTINE FINISH(I)
      CALL CLOSE(0)
      CALL CLOSE(I)
      CALL CLOSE(0)
      END

      SUBROUTINE CLOSE(I)
      IF (I .EQ. 2) STOP
      END
