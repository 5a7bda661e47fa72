# Prints how often pooled 95% intervals hold each true coefficient, when four covariates are missing at random.
# The ordered covariate is analysed by level, which assumes less than its imputation does, and as the trend that it is.
library(mice)
options(epi.notes = FALSE)
set.seed(2027)

study <- function(n = 250) {
  z <- rnorm(n)
  x <- 0.5 * z + rnorm(n)
  b <- rbinom(n, 1, plogis(0.5 * z))
  g <- sample(3, n, TRUE)
  o <- findInterval(0.5 * z + rlogis(n), c(-1, 1))
  y <- 1 + 0.5 * x + 0.5 * b + c(0, 0.4, 0.8)[g] + 0.3 * o + rnorm(n)
  d <- data.frame(y, z, x, b = factor(b), g = factor(g), o = factor(o, ordered = TRUE))
  for (v in c("x", "b", "g", "o")) d[[v]][runif(n) < plogis(-1.7 + 0.4 * (y - 2) + 0.3 * z)] <- NA
  d
}

holds <- function(fits, truth) {
  s <- summary(pool(fits), conf.int = TRUE)
  setNames(s$conf.low < truth & truth < s$conf.high, names(truth))
}

shared <- c(intercept = 1, x = 0.5, b = 0.5, g2 = 0.4, g3 = 0.8)
rowMeans(replicate(4000, {
  imputed <- mice(study(), print = FALSE)
  c(levels = holds(with(imputed, lm(y ~ x + b + g + factor(o, ordered = FALSE))), c(shared, o1 = 0.3, o2 = 0.6)),
    trend = holds(with(imputed, lm(y ~ x + b + g + I(as.integer(o) - 1))), c(shared, o = 0.3)))
}))
