# Runs each line of a file as a command, and writes a transcript.
options(device = function(...) pdf(NULL))
local(for (line in readLines(commandArgs(TRUE)[1])) {
  cat("> ", line, "\n", sep = "")
  flush(stdout())
  complaints <- character()
  note <- function(kind, condition) {
    complaints <<- c(complaints, paste0(kind, ": ", gsub("\\s+", " ", conditionMessage(condition))))
  }
  tryCatch(
    withCallingHandlers(
      for (command in parse(text = line)) {
        result <- withVisible(eval(command, globalenv()))
        if (result$visible) print(result$value)
      },
      warning = function(w) {
        note("Warning", w)
        tryInvokeRestart("muffleWarning")
      },
      message = function(m) tryInvokeRestart("muffleMessage")),
    error = function(e) note("Error", e))
  cat("\n@@\n") # in case the output has not ended its line
  writeLines(tail(unique(complaints), 5))
})
