harvest <- function(stock, m, f) {
  if (m < 0) stop("M is negative")
  z <- f + m
  alive <- stock * exp(-cumsum(c(0, z)))
  list(catch = -diff(alive) * f / z, left = alive[length(alive)])
}
