package io.culvert.exec.command;

import java.nio.charset.Charset;

/** Checks text that is handed to a child process: an argument or the value of a variable. */
public final class ProcessText {
  /** What the JVM encodes arguments with. It silently writes "?" for anything else. */
  private static final Charset NATIVE =
      Charset.forName(System.getProperty("sun.jnu.encoding", Charset.defaultCharset().name()));

  private ProcessText() {}

  /** Returns the text, or throws IllegalArgumentException without quoting it. */
  public static String check(String text) {
    if (text.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("holds a NUL character, which no program can be given");
    }
    if (!NATIVE.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException(
          "holds characters that the worker's locale ("
              + NATIVE
              + ") cannot pass to a program. Start the worker with LANG=C.UTF-8");
    }
    return text;
  }
}
