program harvest
  implicit none
  character(32) :: name
  integer :: rows, columns, year
  double precision :: stock, m, z, f(100), catch(100)

  read *, name, rows, columns, stock
  read *, name, rows, columns, m
  read *, name, rows, columns, f(1:rows)
  if (m < 0) then
    print *, 'refused M is negative'
    stop
  end if
  do year = 1, rows
    z = f(year) + m
    catch(year) = stock * f(year) / z * (1 - exp(-z))
    stock = stock * exp(-z)
  end do
  print *, 'catch', catch(1:rows)
  print *, 'left', stock
end program harvest
