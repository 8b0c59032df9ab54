! Keywords are those of the interface that the caller sees, which the definition need not share.
subroutine copy(to, from)
  to = from
end
subroutine user(a, b)
  interface
    subroutine copy(from, to)
    end subroutine
    subroutine renamed(x) bind(c, name='in_c')
    end subroutine
  end interface
  call copy(to=a, from=b)
  call renamed(a)
end
subroutine exported(x) bind(c, name='in_c')
end
