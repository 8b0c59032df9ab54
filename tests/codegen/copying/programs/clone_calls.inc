      CALL TRACED(1)  ! - in an include file
