      program main
      parameter (nw = 4)
      structure /point/
        real x, y
      end structure
      structure /cell/
        integer id /7/
        record /point/ at, corner(2)
        structure span
          integer low, high
        end structure
        integer*2 %fill
        union
          map
            integer*4 word(nw)
          end map
          map
            integer*2 half(2*nw)
          end map
          map
            record /point/ both
          end map
        end union
      end structure
      record /cell/ c, grid(50)
      record /point/ p
      do 10 i = 1, 50
        grid(i).at.x = i
        grid(i).corner(2).y = 1.e0 + grid(i).at.x
   10 continue
      do 20 i = 1, nw
        c.half(i + nw) = i
        c.word(i) = i
   20 continue
      c.word(1) = 0
      c.half(1) = 5
      c.span.low = 3
      call show(c.word(1), c.span.low)
      p.x = 2.
      if (p.x.gt.1..and.c.span.low.eq.3) call move(p, 1.5)
      print *, p.x, grid(9).corner(2).y, c.word, c.id, 'p.x'
      end
      subroutine move(p, by)
      structure /point/
        real x, y
      end structure
      record /point/ p
      p.x = p.x + by
      end
      subroutine show(word, low)
      integer word
      print *, word, low
      end
