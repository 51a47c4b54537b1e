package io.culvert.azure.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** What stands before, between and after the rows of a file. */
enum Framing {
  LINES("", "\n", "\n"),
  ARRAY("[", ",", "]");

  private final String opening;
  private final String separator;
  private final String closing;

  Framing(String opening, String separator, String closing) {
    this.opening = opening;
    this.separator = separator;
    this.closing = closing;
  }

  byte[] opening() {
    return opening.getBytes(US_ASCII);
  }

  byte[] separator() {
    return separator.getBytes(US_ASCII);
  }

  byte[] closing() {
    return closing.getBytes(US_ASCII);
  }
}
