      extrinsic(hpf) module layout
        integer, parameter :: np = 2
!HPF$   PROCESSORS line(2*np)
CHPF$   TEMPLATE, DIMENSION(0:7,8), DYNAMIC,
CHPF$&    DISTRIBUTE(BLOCK,CYCLIC(np + 1)) ONTO line :: frame
      end module
      subroutine s(p, d, t, h, k)
        use layout
        real p(8,8), d(8,8), t(8,8), h(8,8), w(8), bad(8)
*hpf$   dis tribute p(block, cyclic(k))
!hpf$   align d(i,*) with *frame(i-1,np)
!hpf$   distribute t * onto *
!hpf$   inherit h
!hpf$   align with frame(:,1), dynamic :: w
!hpf$   distribute bad(block
!hpf$   no sequence /c/, w
        interface
          pure extrinsic(language='HPF', model='LOCAL')
     &      subroutine outside(n, y)
            real y(8)
!hpf$       distribute y *(block)
          end subroutine
        end interface
!hpf$   realign w(:) with frame(2,:)
!hpf$   redistribute (cyclic,block) onto line :: frame
!hpf$   independent, new(j), reduction(x), on home(w(i))
        do i = 1, 8
          w(i) = 0
        end do
!hpf$   redistribute w *(block)
      end
      pure extrinsic('HPF', 'LOCAL') subroutine inside
      end
