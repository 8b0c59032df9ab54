      PARAMETER (N = 4)
