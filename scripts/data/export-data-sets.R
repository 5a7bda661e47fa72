# Writes the bundled data sets, their index and their part of NOTICE. Run with Rscript from the project's root.
folder <- "src/main/resources/epi/data"
wanted <- list(
  datasets = NULL, Epi = NULL, survival = NULL, MASS = NULL, epitools = NULL, pROC = NULL, geepack = NULL, Amelia = NULL,
  pscl = c("admit", "bioChemists", "prussian"),
  carData = c("Adler", "Angell", "Anscombe", "Arrests", "Baumann", "BEPS", "Blackmore", "Burt", "Chile", "Cowles", "Davis",
              "DavisThin", "Duncan", "Freedman", "Ginzberg", "Guyer", "Hartnagel", "Highway1", "Leinhardt", "Moore", "Mroz",
              "OBrienKaiser", "Ornstein", "Prestige", "Robey", "Rossi", "Salaries", "SLID", "Soils", "States",
              "TitanicSurvival", "Transact", "UN", "USPop", "WeightLoss", "Wells", "Womenlf", "Wong", "Wool", "WVS"),
  boot = c("aircondit", "bigcity", "breslow", "cd4", "channing", "city", "claridge", "downs.bc", "melanoma", "nodal",
           "nuclear", "poisons", "remission", "urine"),
  lme4 = c("Arabidopsis", "cake", "cbpp", "Dyestuff", "Dyestuff2", "grouseticks", "Pastes", "Penicillin", "sleepstudy", "VerbAgg"),
  mice = c("boys", "nhanes", "nhanes2"), multcomp = c("cholesterol", "litter", "recovery"),
  survey = c("apiclus1", "apiclus2", "apipop", "apisrs", "apistrat", "fpc", "hospital", "nhanes"),
  metadat = c("dat.bcg", "dat.colditz1994", "dat.egger2001", "dat.hackshaw1998", "dat.hine1989", "dat.molloy2014",
              "dat.normand1999", "dat.pritz1997", "dat.yusuf1985"),
  lmtest = "Mandible", sandwich = c("PetersenCL", "PublicSchools"),
  dplyr = NULL, tidyr = NULL, ggplot2 = NULL)

# The start of the source that the help page cites.
cited <- function(pages, name) {
  section <- function(page, tag) page[vapply(page, attr, "", "Rd_tag") == tag]
  for (page in pages) {
    if (!name %in% unlist(section(page, "\\alias"))) next
    text <- paste(unlist(c(section(page, "\\source"), section(page, "\\references"))), collapse = "")
    text <- gsub("^ |\\\\\\w+", "", gsub("\\s+", " ", text))
    text <- gsub("{latex}{{~}}{ }latex~", "", text, fixed = TRUE)
    return(if (nchar(text) > 150) sub(" \\S*$", " ...", substr(text, 1, 150)) else trimws(text))
  }
  ""
}

unlink(folder, recursive = TRUE)
index <- notice <- character()
for (package in names(wanted)) {
  dir.create(file.path(folder, package), recursive = TRUE)
  about <- packageDescription(package)
  pages <- tools::Rd_db(package)
  licence <- if (package == "datasets") "GPL-2 | GPL-3" else about$License
  notice <- c(notice, "", sprintf("From the R package %s %s (maintainer: %s), licence %s:", package, about$Version,
                                  sub(" *<.*", "", about$Maintainer), licence))
  for (item in data(package = package)$results[, "Item"]) {
    name <- sub(" .*", "", item)
    group <- sub(".*\\((.*)\\)", "\\1", item)
    if (!is.null(wanted[[package]]) && !name %in% wanted[[package]]) next
    loaded <- new.env()
    data(list = group, package = package, envir = loaded)
    value <- loaded[[name]]
    # Data only: a rate table carries a function, which is code of its package.
    if (inherits(value, "ratetable")) attr(value, "summary") <- NULL
    # xz is the smaller, and gzip the quicker to open.
    saveRDS(value, file.path(folder, package, paste0(name, ".rds")), compress = if (object.size(value) > 2e5) "xz" else "gzip")
    index <- c(index, paste(package, name, group, sep = "\t"))
    notice <- c(notice, sub(": $", "", paste0("  ", name, ": ", cited(pages, name))))
  }
}
writeLines(index, file.path(folder, "index.tsv"))

heading <- "Bundled data sets"
before <- if (file.exists("NOTICE")) readLines("NOTICE") else character()
before <- before[seq_len(match(heading, before, nomatch = length(before) + 1) - 1)]
writeLines(c(before, heading, "-----------------", "",
             "Each data set is copied unchanged from an R package and stays under that package's licence.",
             "The source given is the start of the one that the package cites.", notice), "NOTICE")
