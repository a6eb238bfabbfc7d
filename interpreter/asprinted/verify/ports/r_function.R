# Calls a user's R function for r_function.py, which describes the lines that the two exchange.
# It needs base R only, and puts no name in the user's workspace.
local({
  settings <- commandArgs(trailingOnly = TRUE)
  path <- settings[1]
  file_name <- settings[2]
  function_name <- settings[3]
  mark <- settings[4]

  reply <- function(...) {
    while (sink.number() > 0) sink()
    fields <- gsub("[\t\r\n]+", " ", enc2utf8(as.character(c(...))))
    writeLines(c("", paste(c(mark, fields), collapse = "\t")), useBytes = TRUE)
  }

  finish <- function() {
    reply("end")
    flush(stdout())
  }

  # The innermost line of the user's file among the running calls.
  place_of <- function(calls) {
    for (call in rev(calls)) {
      source <- attr(call, "srcref")
      if (!is.null(source) && identical(attr(source, "srcfile")$filename, file_name)) {
        return(sprintf(" (%s, line %d)", file_name, source[1]))
      }
    }
    ""
  }

  # Reports warnings. An error is a refusal if stop() raised it, and otherwise a crash.
  guarded <- function(code) {
    kind <- "crashed"
    place <- ""
    note_error <- function(error) {
      calls <- sys.calls()
      raiser <- length(calls) - 1
      if (identical(sys.function(raiser), .handleSimpleError)) raiser <- raiser - 1
      kind <<- if (identical(sys.function(raiser), base::stop)) "refused" else "crashed"
      place <<- place_of(calls)
    }
    note_warning <- function(warning) {
      reply("warning", conditionMessage(warning))
      invokeRestart("muffleWarning")
    }
    tryCatch(
      withCallingHandlers(code, error = note_error, warning = note_warning),
      error = function(error) reply(kind, conditionMessage(error), place)
    )
    finish()
  }

  read_input <- function(fields) {
    values <- fields[-(1:3)]
    switch(fields[2],
      text = paste(values, collapse = ""),
      logical = values == "1",
      vector = as.numeric(values),
      matrix = matrix(as.numeric(values), nrow = as.integer(fields[3]), byrow = TRUE)
    )
  }

  send <- function(name, value) {
    if (is.data.frame(value)) value <- as.matrix(value)
    if (!is.numeric(value) && !is.logical(value)) return(reply("other", name))
    shape <- if (is.null(dim(value))) length(value) else dim(value)
    if (length(shape) > 1) value <- aperm(value)
    numbers <- as.double(value)
    numbers[is.na(numbers)] <- NaN
    reply("numbers", name, paste(shape, collapse = " "), sprintf("%.17g", numbers))
  }

  send_all <- function(result, wanted) {
    unnamed <- is.atomic(result) || (is.data.frame(result) && ncol(result) > 1)
    if (length(wanted) == 1 && unnamed && !(wanted %in% names(result))) return(send(wanted, result))
    for (name in setdiff(names(result), c("", NA))) {
      if (name %in% wanted) send(name, result[[name]]) else reply("other", name)
    }
  }

  guarded({
    lines <- readLines(path, encoding = "UTF-8", warn = FALSE)
    code <- parse(text = lines, srcfile = srcfilecopy(file_name, lines), encoding = "UTF-8")
    eval(code, globalenv())
    if (exists(function_name, globalenv(), mode = "function", inherits = FALSE)) {
      reply("ready", paste0("R ", getRversion()))
    }
  })

  requests <- file("stdin", "r")
  repeat {
    head <- readLines(requests, 1, encoding = "UTF-8")
    if (length(head) == 0) break
    head <- strsplit(head, "\t", fixed = TRUE)[[1]]
    rows <- strsplit(readLines(requests, as.integer(head[1]), encoding = "UTF-8"), "\t", fixed = TRUE)
    inputs <- lapply(rows, read_input)
    names(inputs) <- vapply(rows, function(fields) fields[1], "")
    guarded(send_all(do.call(function_name, inputs, envir = globalenv()), head[-1]))
  }
})
