      SUBROUTINE JUMPS(N)
      ASSIGN 30 TO K
      GO TO (10, 20), N
   10 IF (N) 20, 20, 30
   20 GO TO K
   30 READ (5, *, END=50, ERR=10) N
      DO 40 I = 1, N
      DO 40 J = 1, N
   40 N = N + 1
   50 END
