      INTEGER TOTALS, WORK, SEED
      COMMON /SPACE/ TOTALS(40),
     &               WORK(4)
      COMMON /STATE/ SEED(2)
