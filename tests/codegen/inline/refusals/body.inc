call add_one(k) ! - include file
