package io.culvert.postgres.write;

import static java.util.stream.Collectors.joining;

import io.culvert.postgres.row.Change;
import io.culvert.postgres.row.Row;
import io.culvert.postgres.sql.TextArray;
import io.culvert.postgres.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Rows as a relation made of array parameters, in their order. It has each column as {@code
 * c<position>}, and on request {@code op} and {@code h<position>} for whether a row has a column.
 */
final class RowSource {
  static final char WRITE = 'w';
  static final char DELETE = 'd';

  /** A row whose values are only checked, since another makes it redundant. */
  static final char CHECK = 'x';

  private final List<String> names = new ArrayList<>();
  private final List<String> expressions = new ArrayList<>();
  private final List<TextArray> arrays = new ArrayList<>();
  private final List<Row> rows;

  RowSource(Table table, List<Row> rows, IntStream columns) {
    this.rows = rows;
    columns.forEach(
        column -> add("c" + column, table.columns().get(column).type()::cast, valuesOf(column)));
  }

  void addPresence(int column) {
    add("h" + column, name -> name + " = 'y'", letters(row -> row.has(column) ? 'y' : 'n'));
  }

  void addOperations(Predicate<Row> isRedundant) {
    add(
        "op",
        name -> name,
        letters(
            row ->
                isRedundant.test(row) ? CHECK : row.kind() == Change.Kind.DELETE ? DELETE : WRITE));
  }

  List<TextArray> arrays() {
    return arrays;
  }

  /** A query over the arrays, given the SQL that stands for each by its number. */
  String sql(IntFunction<String> array) {
    // In FROM, unnest would first store each array as a table of its own.
    return "SELECT "
        + String.join(", ", expressions)
        + IntStream.range(0, arrays.size())
            .mapToObj(i -> "unnest(" + array.apply(i) + "::text[]) AS " + names.get(i))
            .collect(joining(", ", " FROM (SELECT ", ") u"));
  }

  private void add(String name, UnaryOperator<String> expression, TextArray array) {
    names.add(name);
    expressions.add(expression.apply(name) + " AS " + name);
    arrays.add(array);
  }

  private TextArray valuesOf(int column) {
    int bytes = 0;
    for (Row row : rows) {
      bytes += row.end(column) - row.start(column);
    }
    TextArray array = new TextArray(rows.size(), bytes);
    for (Row row : rows) {
      if (row.hasText(column)) {
        array.add(row.text(), row.start(column), row.end(column));
      } else {
        array.addNull();
      }
    }
    return array;
  }

  private TextArray letters(ToIntFunction<Row> letterOf) {
    TextArray array = new TextArray(rows.size(), rows.size());
    byte[] letter = new byte[1];
    for (Row row : rows) {
      letter[0] = (byte) letterOf.applyAsInt(row);
      array.add(letter, 0, 1);
    }
    return array;
  }
}
