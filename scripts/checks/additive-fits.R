# Fits 200 seeded additive models. Run it in R with a file name, which receives mgcv's fits; then in epi with the same name,
# which counts the curves within 0.01 standard errors of mgcv's or with a lower criterion. A second argument is the first seed.
suppressMessages(library(mgcv)); options(epi.notes = FALSE)
arguments <- commandArgs(TRUE); file <- arguments[1]; first <- if (length(arguments) > 1) as.numeric(arguments[2]) else 1
terms <- c('s(x)', 's(x, bs = "cr")', 's(x, bs = "cs")', 's(x, bs = "ps")', 's(x, bs = "cc")', 's(x) + s(z)', 's(x, bs = "cs") + s(z, bs = "cs", k = 6)',
           'g + s(x, by = g, k = 6)', 's(x, bs = "cr") + s(h, bs = "re")', 'te(x, z, k = 4)', 's(x, bs = "cs") + z')
fits <- lapply(first + 0:199, function(seed) {
  set.seed(seed); n <- sample(c(100, 200, 400), 1)
  d <- data.frame(x = runif(n), z = rnorm(n), g = gl(2, 1, n), h = factor(sample(8, n, TRUE)))
  eta <- sample(c(0, 0.3, 1), 1) * sin(sample(c(2, 6, 10), 1) * d$x) + sample(c(0, 1), 1) * d$x + sample(c(0, 0.4), 1) * d$z + rnorm(8, 0, 0.2)[d$h]
  family <- sample(c("gaussian", "poisson", "binomial"), 1); method <- sample(c("GCV.Cp", "REML"), 1); term <- terms[seed %% length(terms) + 1]
  d$y <- switch(family, gaussian = eta + rnorm(n), poisson = rpois(n, exp(eta)), binomial = rbinom(n, 1, plogis(eta)))
  fit <- suppressWarnings(gam(as.formula(paste("y ~", term)), family, d, method = method)); curve <- predict(fit, se.fit = TRUE)
  list(label = paste(seed, term, family, method), criterion = unname(fit$gcv.ubre), fit = as.vector(curve$fit), se = as.vector(curve$se.fit))
})
if (!file.exists(file)) saveRDS(fits, file) else {
  theirs <- readRDS(file)
  apart <- mapply(function(a, b) max(abs(a$fit - b$fit) / b$se), fits, theirs)
  gain <- mapply(function(a, b) b$criterion - a$criterion, fits, theirs)
  verdict <- ifelse(apart < 0.01, "alike", ifelse(gain > 0, "better", "worse"))
  print(table(verdict))
  print(data.frame(problem = sapply(fits, `[[`, "label"), apart, gain)[verdict != "alike", ], digits = 3)
}
