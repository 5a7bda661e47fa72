# Writes the tables from which loess takes one.delta and two.delta by default. Run it in R, from the project's root.
#
# Each delta is seen to depend only on the degree, the rows n and the trace t of the smoother. It is n - t if t is at most k
# (2, or 3 for quadratics). Above that, the two losses log((n - delta) / t) of all fits of a degree lie on one curve. So the
# script observes that curve closely in fits of 10 k rows, by their position log(a / b), where a = log(t / k) and b = log(n / t).
# Then it finds where fits of other sizes lie on the curve, and fits the shift from their own position by a Chebyshev series in
# a and b. It prints the relative errors of the deltas in further fits.
set.seed(1)
limits <- c(5, 11); sizes <- c(11, 15); folder <- "src/main/resources/epi/model/smooth"

observe <- function(x, span, degree, trace) {
  n <- length(x); y <- rnorm(n)
  fit <- try(suppressWarnings(loess(y ~ x, span = span, degree = degree, trace.hat = trace)), TRUE)
  if (inherits(fit, "try-error")) return(rep(NA, 6))
  t <- fit$trace.hat
  suppressWarnings(c(a = log(t / max(2, degree + 1)), b = log(n / t), loss = log((n - c(fit$one.delta, fit$two.delta)) / t), n = n, t = t))
}
usable <- function(seen) seen[which(seen[, 1] > 1e-6 & seen[, 1] < limits[1] & seen[, 2] > 1e-3 & seen[, 2] < limits[2] & seen[, 3] > 0), ]
position <- function(seen) log(seen[, 1] / seen[, 2])

curves <- lapply(0:2, function(degree) {
  n <- 10 * max(2, degree + 1)
  along <- function(spans, trace) t(sapply(spans, function(span) observe(rnorm(n), span, degree, trace)))
  seen <- usable(rbind(along(exp(seq(log((degree + 1.05) / n), 0, length = 1200)), "approximate"),
                       along(runif(800, 0.6, 1.3), "exact"),
                       along(exp(seq(0, 6, length = 500)^2 / 6), "exact")))
  seen <- seen[order(position(seen)), ]; at <- position(seen)
  step <- ifelse(at > -3, 0.01, 0.1)
  cbind(at, log(seen[, 3:4]))[!duplicated(round(round(at / step) * step, 2)), ]
})
losses <- lapply(curves, function(curve) {
  splines <- lapply(2:3, function(j) splinefun(curve[, 1], curve[, j], "natural"))
  function(at) cbind(splines[[1]](at), splines[[2]](at))
})

# Fits that nearly pass through every point lie beyond the curve.
covered <- function(seen) seen[position(seen) > -9 & position(seen) < 1.5, ]
draw <- function(degree, count) covered(usable(t(replicate(count, {
  exact <- runif(1) < 0.4; n <- round(exp(runif(1, log(5), log(if (exact) 1000 else 2e5))))
  span <- exp(if (exact && runif(1) < 0.5) runif(1, 0, 3) else runif(1, log(max(0.007, (degree + 2) / n, n / 1e6)), 0))
  observe(rnorm(n), span, degree, if (exact) "exact" else "approximate")
}))))
locate <- function(loss, degree) {
  curve <- curves[[degree + 1]]; nearest <- curve[which.min(colSums((t(curve[, 2:3]) - log(loss))^2)), 1]
  optimize(function(step) sum((losses[[degree + 1]](nearest + step) - log(loss))^2), c(-0.15, 0.15), tol = 1e-10)$minimum + nearest
}
basis <- function(seen) {
  axis <- function(j) cos(outer(acos(2 * seen[, j] / limits[j] - 1), seq_len(sizes[j]) - 1))
  axis(1)[, rep(seq_len(sizes[1]), sizes[2])] * axis(2)[, rep(seq_len(sizes[2]), each = sizes[1])]
}

seen <- draw(2, 900)
shift <- apply(seen[, 3:4], 1, locate, 2) - position(seen)
# A light penalty on the high terms keeps the series tame where no fit was observed.
penalty <- diag(1e-8 * 2^c(outer(seq_len(sizes[1]), seq_len(sizes[2]), "+") / 1.5))
series <- qr.coef(qr(rbind(basis(seen), penalty), tol = 0), c(shift, 0 * diag(penalty)))

for (degree in 0:2) {
  seen <- draw(degree, 150)
  delta <- function(loss) seen[, 5] - seen[, 6] * exp(loss)
  error <- abs(delta(exp(losses[[degree + 1]](position(seen) + c(basis(seen) %*% series)))) / delta(seen[, 3:4]) - 1)
  cat("degree", degree, "in", nrow(seen), "fits: median, 95th centile and largest", signif(quantile(error, c(0.5, 0.95, 1)), 2), "\n")
  writeLines(apply(curves[[degree + 1]], 1, function(row) paste(sprintf("%.8f", row), collapse = " ")), sprintf("%s/loess-losses-%d.txt", folder, degree))
}
writeLines(apply(matrix(series, sizes[1]), 1, function(row) paste(sprintf("%.10f", row), collapse = " ")), file.path(folder, "loess-shifts.txt"))
