C     Each call says whether it is inlined (+) or declined (-).
      PROGRAM LEGACY
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      INCLUDE 'state.inc'
      DIMENSION A(4,5), V(20), B(0:3,-1:3), IX(3)
      REAL SINGLE
      CHARACTER*12 WORD
      LOGICAL ODD
      INTEGER TWICE
      EXTERNAL CUBE
      INTRINSIC DSQRT
      DATA IX /3, 1, 2/
      COUNT = 0
      TOTAL = 0
      CALL FILL(A, 20) ! +
      CALL FILL(V(1), 20) ! +
      CALL FILL(B, 20) ! +
      CALL FILL(GRID, 12) ! +
      N = 9
      CALL FILL(A(3,2), N) ! +
      CALL SCALE(2, 3, A(2,2), 4, 1.5D0) ! +
      CALL SCALE(3, 2, V(3), 5, -2.0D0) ! +
      CALL SCALE(2, 2, B(1,0), 3, TOTAL + 2) ! +
      CALL SHOW(A, 4, 5) ! +
      CALL SHOW(V, 10, 2) ! +
      CALL SHOW(B, 2, 10) ! +
      I = 2
      CALL BUMP(V(I), I) ! +
      PRINT *, I, V(2), V(3)
      N = 3
      CALL SHRINK(V, N) ! +
      PRINT *, N, V(1), V(4), V(6)
      DO 10 I = 1, 3
      DO 10 J = 1, 2
         IF (J .EQ. I) GO TO 10
         TOTAL = TOTAL + 100
   10 CALL TALLY(I + J) ! +
      DO 20 I = 1, TWICE(2) ! +
   20 IF (ODD(I)) CALL TALLY(TWICE(TWICE(I))) ! +
      K = 0
   30 CALL BUMP(V(20), K) ! +
      IF (TWICE(K) - 6) 30, 40, 40 ! +
   40 DO 50 WHILE (ISTEP(K) .LT. 9) ! +
         IF (K .EQ. 5) GOTO 50
         PRINT *, K
   50 CONTINUE
      DO 60 I = -1, 3
         IF (I .EQ. 3) THEN
            PRINT *, 'three'
         ELSE IF (ISIGNS(I) .LT. 0) THEN ! +
            PRINT *, 'negative'
         ELSEIF (ISIGNS(I - 1) .GT. 0) THEN ! +
            PRINT *, 'two'
         ELSE
            PRINT *, 'small'
         ENDIF
         CALL BRANCH(I, *55, *60) ! +
         PRINT *, 'fell through'
   55    PRINT *, 'first'
   60 CONTINUE
      CALL RATIO(7, 0) ! +
      CALL RATIO(7, 2) ! +
      WORD = 'abcdefghijkl'
      CALL STAMP(WORD) ! +
      CALL STAMP(WORD(6:11)) ! +
      CALL HEAD(WORD(2:)) ! +
      CALL SAY('it''s') ! +
      CALL SAY(WORD // '!') ! +
      CALL PICK(V, IX) ! +
      CALL APPLY(CUBE, 2.0D0) ! +
      CALL APPLY(DSQRT, 16.0D0) ! +
      SINGLE = 2.5
      CALL OTHER(SINGLE) ! +
      CALL FLAT ! +
      CALL CLOCK(3) ! +
      CALL CLOCK(4) ! +
      CALL TWICE2 ! +
      X = 1; CALL MODERN(X, 4); PRINT *, X ! +
      PRINT *, TOTAL, COUNT, GRID
      END
