C     SUIF Fig. 1: a subscript that counts through triangles.
      PROGRAM TOP
      REAL BIG(700000), ROW(40)
      DO 10 NUM = 10, 40, 5
         NORB = NUM
         CALL FILL(BIG, ROW, NORB, NUM)
   10 CONTINUE
      END
      SUBROUTINE FILL(BIG, ROW, M, N)
      REAL BIG(*), ROW(*)
      NPAIR = (N*(N+1))/2
      KBASE = 0
      DO 30 L = 1, NPAIR
         K = KBASE
         DO 20 I = 1, M
            DO 20 J = 1, I
               K = K + 1
               BIG(K) = ROW(J)
   20    CONTINUE
         KBASE = KBASE + NPAIR
   30 CONTINUE
      END
