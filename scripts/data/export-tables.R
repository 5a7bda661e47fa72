# Writes the colour names and the widths of the standard PDF fonts. Run with Rscript from the project's root.
folder <- "src/main/resources/epi/draw"
writeLines(paste(colors(), substring(rgb(t(col2rgb(colors())), maxColorValue = 255), 2), sep = "\t"),
           file.path(folder, "colours.tsv"))

pdf(NULL, pointsize = 10, useKerning = FALSE, encoding = "WinAnsi")
plot.new()
characters <- intToUtf8(c(32:126, rep(32, 34), 161:255), multiple = TRUE)
characters[characters == "-"] <- "\u00ad" # R sets a hyphen as a minus sign.
widths <- function(family, font) {
  thousandths <- round(strwidth(characters, "inches", family = family, font = font) * 7200)
  paste(c(paste0(family, font), thousandths), collapse = "\t")
}
writeLines(c(widths("sans", 1), widths("sans", 2), widths("serif", 1), widths("serif", 2)), file.path(folder, "widths.tsv"))

# Each named palette with 1 to 12 colours, and with 101 to interpolate between; then the fixed palettes.
palette_row <- function(name, colours) paste(c(name, substring(colours, 2, 7)), collapse = "\t")
sizes <- c(1:12, 101)
writeLines(c(unlist(lapply(hcl.pals(), function(name) sapply(sizes, function(n) palette_row(name, hcl.colors(n, name)))))),
           file.path(folder, "hcl-palettes.tsv"))
writeLines(sapply(palette.pals(), function(name) palette_row(name, palette.colors(NULL, name))), file.path(folder, "palettes.tsv"))
