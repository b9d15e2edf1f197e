# read_shs() reads shinv's stream (formats/shs.md) in base R. The manual is `man shinv-python`.

read_shs <- local({
  MAX_ROWS <- c(vertex = 2e7, face = 4e7, sample = 2e8, record = 2e8)
  MAX_ITEMS <- 10000
  RESERVED_KEYS <- c("shape", "array", "end", "shinv-stream", "end-stream")
  NUMBER <- "^[+-]?(([0-9]+[.]?[0-9]*|[.][0-9]+)(e[+-]?[0-9]+)?|inf(inity)?|nan)$"
  ARRAY_LINE <- paste("^([^ ]+) (vertex|face|sample|record) (f64|i32|decimal)",
                      "[+]?([0-9]+) [+]?([0-9]+) (text|binary)$")
  CUT_OFF <- "the stream is cut off; did the command that wrote it fail?"

  refuse <- function(...) stop(..., call. = FALSE)

  # Text is bytes until it is unescaped, so that neither it nor the locale need be UTF-8.
  matches <- function(pattern, text, ...) grepl(pattern, text, perl = TRUE, useBytes = TRUE, ...)
  without <- function(pattern, text) sub(pattern, "", text, perl = TRUE, useBytes = TRUE)
  first_word <- function(line) without(" .*", line)
  after_word <- function(line) without("^[^ ]* ?", line)

  unescape <- function(text) {
    if (matches("\\\\(?!x[0-9a-fA-F]{2})", text))
      refuse("a backslash must start an escape such as \\x5c")
    if (matches("\\\\x00", text)) refuse("text holds a zero byte")
    bytes <- charToRaw(text)
    at <- which(bytes == charToRaw("\\"))
    bytes[at] <- as.raw(vapply(at, function(k) strtoi(rawToChar(bytes[k + 2:3]), 16L), 0L))
    text <- rawToChar(bytes[!seq_along(bytes) %in% outer(at, 1:3, "+")])
    if (validUTF8(text)) Encoding(text) <- "UTF-8"
    text
  }

  # Numbers

  # The first 29 digits of positive decimals, and the power of ten of the first.
  split_decimal <- function(text) {
    mantissa <- sub("e.*", "", text)
    all_digits <- sub(".", "", mantissa, fixed = TRUE)
    digits <- sub("^0+", "", all_digits)
    exponent <- as.numeric(ifelse(grepl("e", text), sub(".*e", "", text), "0"))
    whole <- nchar(sub("[.].*", "", mantissa)) - (nchar(all_digits) - nchar(digits))
    list(digits = substr(digits, 1, 29), power = exponent + whole - 1)
  }

  # A decimal less the double x, exactly, in units of its 29th digit.
  excess <- function(decimal, x) {
    near <- split_decimal(sprintf("%.28e", x))
    padded <- function(digits, zeros) paste0(strrep("0", zeros), digits, strrep("0", 30))
    a <- padded(decimal$digits, 1)
    b <- padded(near$digits, pmax(0, 1 + decimal$power - near$power))
    part <- function(from) {
      as.numeric(substr(a, from, from + 14)) - as.numeric(substr(b, from, from + 14))
    }
    part(1) * 1e15 + part(16)
  }

  # as.numeric() can miss by a bit. sprintf() is exact, so it tells if a neighbour is nearer.
  nearest_double <- function(text, x) {
    decimal <- split_decimal(text)
    left <- excess(decimal, x)
    step <- pmax(x * (2^-53 + 2^-105), 2^-1074)
    other <- pmin(x + sign(left) * step, .Machine$double.xmax)
    other_left <- excess(decimal, other)
    tied <- abs(other_left) == abs(left)
    x[tied] <- (x + (other - x) / 2)[tied] # which rounds to the even one
    nearer <- abs(other_left) < abs(left)
    if (any(nearer)) x[nearer] <- nearest_double(text[nearer], other[nearer])
    x
  }

  parse_doubles <- function(words) {
    text <- tolower(sub("^[+-]", "", words))
    x <- as.numeric(text)
    x[is.infinite(x) & grepl("^1[.]79769313486231[5-7][0-9]*e[+]?308$", text)] <-
      .Machine$double.xmax
    inexact <- is.finite(x) & x > 0
    x[inexact] <- nearest_double(text[inexact], x[inexact])
    x * ifelse(startsWith(words, "-"), -1, 1)
  }

  # R's integers lack -2^31, which is their NA.
  as_i32 <- function(x) if (any(x == -2^31)) x else as.integer(x)

  # Arrays

  # Reads a million at a time, so that a header that lies costs no memory.
  read_many <- function(count, read_some) {
    parts <- list(read_some(0))
    while (count > 0) {
      part <- read_some(min(count, 1e6))
      if (length(part) == 0) refuse(CUT_OFF)
      parts[[length(parts) + 1]] <- part
      count <- count - length(part)
    }
    unlist(parts)
  }

  read_lines <- function(con, count) {
    lines <- read_many(count, function(n) readLines(con, n))
    if (any(nchar(lines, "bytes") >= 2^20)) refuse("a line is over the limit of 1 MiB")
    lines
  }

  binary_values <- function(con, header) {
    count <- header$rows * header$columns
    size <- if (header$type == "f64") 8 else 4
    bytes <- read_many(count * size + 1, function(n) readBin(con, "raw", n))
    if (bytes[length(bytes)] != charToRaw("\n"))
      refuse("the binary array \"", header$name, "\" does not end where its size says")
    if (header$type == "f64") return(readBin(bytes, "double", count, size, endian = "little"))
    values <- readBin(bytes, "integer", count, size, endian = "little")
    as_i32(ifelse(is.na(values), -2^31, values))
  }

  text_values <- function(con, header) {
    rows <- strsplit(without("^[ \t]+", read_lines(con, header$rows)), "[ \t]+", useBytes = TRUE)
    words <- as.character(unlist(rows))
    whole <- header$type == "i32"
    valid <- all(lengths(rows) == header$columns) &&
      all(matches(if (whole) "^[+-]?[0-9]+$" else NUMBER, words, ignore.case = TRUE))
    if (!valid || whole && any(as.numeric(words) < -2^31 | as.numeric(words) >= 2^31))
      refuse("a row of the array \"", header$name, "\" must be ", header$columns, " number",
             if (header$columns > 1) "s", " of type ", header$type)
    switch(header$type, f64 = parse_doubles(words), i32 = as_i32(as.numeric(words)), words)
  }

  parse_header <- function(line) {
    words <- strsplit(line, " ", fixed = TRUE, useBytes = TRUE)[[1]]
    if (!matches(ARRAY_LINE, line) || words[3] == "decimal" && words[6] == "binary")
      refuse("expected \"array NAME DOMAIN TYPE ROWS COLUMNS text|binary\"")
    list(name = unescape(words[1]), domain = words[2], type = words[3],
         rows = as.numeric(words[4]), columns = as.numeric(words[5]), binary = words[6] == "binary")
  }

  check_header <- function(header, record) {
    most <- MAX_ROWS[[header$domain]]
    if (header$rows > most || header$columns < 1 || header$columns > MAX_ITEMS)
      refuse("the array \"", header$name, "\" is outside the limits of ", sprintf("%.0f", most),
             " rows and 1 to ", MAX_ITEMS, " columns")
    if (header$name %in% names(record$arrays)) refuse("two arrays are named \"", header$name, "\"")
    first <- match(header$domain, record$domains)
    if (header$domain != "record" && !is.na(first) && nrow(record$arrays[[first]]) != header$rows)
      refuse("the ", header$domain, " arrays \"", names(record$arrays)[first], "\" and \"",
             header$name, "\" have ", nrow(record$arrays[[first]]), " and ", header$rows, " rows")
  }

  add_array <- function(record, con, line) {
    header <- parse_header(line)
    check_header(header, record)
    values <- if (header$binary) binary_values(con, header) else text_values(con, header)
    record$arrays[[header$name]] <- matrix(values, header$rows, header$columns, byrow = TRUE)
    record$domains[[header$name]] <- header$domain
    record
  }

  # Records

  add_field <- function(record, key, value) {
    if (key == "") refuse("a line starts with a space")
    if (key %in% RESERVED_KEYS)
      refuse("\"", key, "\" comes before the record's own \"end\": the stream is cut off")
    record$fields <- c(record$fields, structure(value, names = key))
    record
  }

  read_record <- function(con, name) {
    if (name == "" || nchar(name, "bytes") > 4096) refuse("a name must have 1 to 4096 bytes")
    record <- list(name = name, fields = character(), arrays = list(), domains = character())
    while ((line <- read_lines(con, 1)) != "end") {
      if (first_word(line) == "array") {
        record <- add_array(record, con, after_word(line))
      } else if (line != "") {
        record <- add_field(record, unescape(first_word(line)), unescape(after_word(line)))
      }
      if (max(length(record$fields), length(record$arrays)) > MAX_ITEMS)
        refuse("the record is over the limit of ", MAX_ITEMS, " fields or arrays")
    }
    record$fields <- as.list(record$fields)
    record
  }

  # The records after a header, up to their trailer.
  read_stream <- function(con) {
    records <- list()
    while ((word <- first_word(line <- read_lines(con, 1))) != "end-stream") {
      if (word == "shape") {
        records[[length(records) + 1]] <- read_record(con, unescape(after_word(line)))
      } else if (matches("shinv-stream$", word)) {
        refuse("a new stream starts before the trailer: the first is cut off")
      } else if (line != "") {
        refuse("expected \"shape NAME\" or \"end-stream\"")
      }
    }
    records
  }

  read_streams <- function(con) {
    streams <- list()
    while (length(line <- readLines(con, 1)) > 0) {
      if (line == "") next
      if (!matches("^(\\xef\\xbb\\xbf)?shinv-stream ", line))
        refuse("expected \"shinv-stream 1\" or the end of the file")
      if (after_word(line) != "1")
        refuse("this shinv reads only version 1 of the stream: install a newer one")
      streams[[length(streams) + 1]] <- read_stream(con)
    }
    if (length(streams) == 0) refuse(CUT_OFF)
    records <- do.call(c, streams)
    structure(records, names = vapply(records, function(record) record$name, ""))
  }

  # file is a path, plain or gzipped, or a connection. The result is a list of records by name.
  function(file) {
    if (is.character(file) && !file.exists(file)) refuse("there is no file ", file)
    con <- if (is.character(file)) gzfile(file) else file
    place <- summary(con)$description
    if (!isOpen(con)) {
      on.exit(close(con))
      open(con, "rb")
    }
    if (summary(con)$text != "binary") refuse(place, ": open it in binary mode, \"rb\"")
    # R only warns of a last line without its end, of a zero byte, and of damaged gzip data.
    cut_off <- function(w) refuse("the stream is cut off or damaged: ", conditionMessage(w))
    tryCatch(withCallingHandlers(read_streams(con), warning = cut_off),
             error = function(e) refuse(place, ": ", conditionMessage(e)))
  }
})
