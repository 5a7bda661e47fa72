# Prints how often pooled 95% intervals hold each true coefficient, when four covariates are missing at random.
library(mice); options(epi.notes=FALSE); set.seed(2026); truth <- c(1, .5, .5, .4, .8, .3, .6)
r <- replicate(4000, { n <- 250; z <- rnorm(n); x <- .5*z + rnorm(n); b <- rbinom(n,1,plogis(.5*z)); g <- sample(3,n,TRUE); o <- findInterval(.5*z+rlogis(n), c(-1,1))
 y <- 1 + .5*x + .5*b + c(0,.4,.8)[g] + .3*o + rnorm(n)
 d <- data.frame(y, z, x, b=factor(b), g=factor(g), o=factor(o, ordered=TRUE))
 for (v in c("x","b","g","o")) d[[v]][runif(n) < plogis(-1.7 + .4*(y-2) + .3*z)] <- NA
 s <- summary(pool(with(mice(d, print=FALSE), lm(y ~ x + b + g + factor(o, ordered=FALSE)))), conf.int=TRUE)
 s$conf.low < truth & truth < s$conf.high })
rowMeans(r)
