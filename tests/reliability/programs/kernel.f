C     Each transformation finds work here. XX tells the copies apart.
      subroutine topxx
      real v(12), w(4,4)
      character*12 title
      common /sumxx/ total
chpf$ dynamic w
chpf$ distribute w(block,*)
      title = 'Café; a ! b'
      do 10 i = 1, 12
         v(i) = i*i + 0.5
   10 continue
      do 20 j = 1, 4
      do 20 i = 1, 4
   20 w(i,j) = i - j
      total = 0
      do 30 k = 1, 12
         call addxx(v, k)
   30 continue
      call stepxx(v, 6, 1)
      call stepxx(v, 6, 0)
      n = int(v(1))
      call stepxx(v(1:12:n), 2, 1)
chpf$ redistribute w(*,block)
chpf$ redistribute w(cyclic,*)
      if (total .gt. 1.0) print *, index(title, '!') .gt. 0, w(2,3)
      print *, v
      end
      subroutine addxx(x, k)
      real x(12)
      integer k
      common /sumxx/ total
C     naïve, but short
      x(k) = x(k) + k
      total = total + x(k)
      return
      end
      subroutine stepxx(x, n, inc)
      integer n, inc
      real x(6)
      do 10 i = 1, n
         x(i*inc-inc+1) = x(i*inc-inc+1) + 0.5
   10 continue
      end
