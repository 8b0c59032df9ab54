      IF (MOD(K, 2) .EQ. 0) K = K / 2
      K = K + 5
