package io.culvert.postgres.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.culvert.postgres.table.Table;
import org.jspecify.annotations.Nullable;

/** A change, as the text that each column's input function takes. */
public final class Row {
  static final int ABSENT = 0;
  static final int NULL = 1;
  static final int TEXT = 2;
  static final int STATE_BITS = 2;

  /** The row itself and its places in lists. */
  private static final int OVERHEAD = 64;

  private final int index;
  private final Table table;
  private final Change.Kind kind;

  /** Shared with other rows, like the cells. */
  private final byte[] text;

  private final int textStart;

  /** For each column, where its text ends in the row's and, in the low bits, its state. */
  private final int[] cells;

  private final int firstCell;
  private final int nulCharacters;

  Row(int index, Table table, Change.Kind kind, RowSpace space, int nulCharacters) {
    this.index = index;
    this.table = table;
    this.kind = kind;
    text = space.text();
    textStart = space.textStart();
    cells = space.cells();
    firstCell = space.firstCell();
    this.nulCharacters = nulCharacters;
  }

  /** About what the row of a record of this size costs the heap. */
  public static long heapBytes(long recordBytes, int columns) {
    return OVERHEAD + recordBytes + (long) Integer.BYTES * columns;
  }

  /** Its record's place in the batch. */
  public int index() {
    return index;
  }

  public Table table() {
    return table;
  }

  public Change.Kind kind() {
    return kind;
  }

  /** Whether the event gave the column a value, even a null one. */
  public boolean has(int column) {
    return state(column) != ABSENT;
  }

  public boolean hasText(int column) {
    return state(column) == TEXT;
  }

  /** Holds each column's UTF-8, from its {@link #start} to its {@link #end}. */
  public byte[] text() {
    return text;
  }

  public int start(int column) {
    return column == 0 ? textStart : end(column - 1);
  }

  public int end(int column) {
    return textStart + (cells[firstCell + column] >>> STATE_BITS);
  }

  public @Nullable String string(int column) {
    return hasText(column)
        ? new String(text, start(column), end(column) - start(column), UTF_8)
        : null;
  }

  public int bytes() {
    return start(table.columns().size()) - textStart;
  }

  public int nulCharacters() {
    return nulCharacters;
  }

  private int state(int column) {
    return cells[firstCell + column] & ((1 << STATE_BITS) - 1);
  }
}
