  common /data/ e(3) ! error: COMMON /data/ has 12 bytes here, but 8 in `block data`
