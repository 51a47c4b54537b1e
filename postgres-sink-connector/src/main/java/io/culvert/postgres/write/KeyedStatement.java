package io.culvert.postgres.write;

import static java.util.stream.Collectors.joining;

import io.culvert.postgres.row.Change;
import io.culvert.postgres.row.Row;
import io.culvert.postgres.sql.Session;
import io.culvert.postgres.sql.Sql;
import io.culvert.postgres.table.Column;
import io.culvert.postgres.table.KeyColumn;
import io.culvert.postgres.table.Table;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The SQL that applies rows by key. It updates what exists and inserts the rest: ON CONFLICT would
 * refuse a partial update for the NOT NULL columns that it leaves out.
 */
final class KeyedStatement {
  private final Table table;
  private final ColumnUse use;
  private final List<Row> rows;
  private final Predicate<Row> isRedundant;
  private final boolean updates;
  private final boolean deletes;

  KeyedStatement(Table table, List<Row> rows, Predicate<Row> isRedundant, boolean upserts) {
    this.table = table;
    use = new ColumnUse(table, rows);
    this.rows = rows;
    this.isRedundant = isRedundant;
    boolean canBeNewer =
        table.newerColumn() < 0
            || Arrays.stream(use.used()).anyMatch(column -> column == table.newerColumn());
    updates =
        upserts && canBeNewer && Arrays.stream(use.used()).anyMatch(column -> !table.isKey(column));
    deletes = rows.stream().anyMatch(row -> row.kind() == Change.Kind.DELETE);
  }

  /**
   * All rows at once, which must differ in their keys. Being one statement, it cannot miss a row
   * that another writer inserts meanwhile: that gives a unique violation, and a second try.
   */
  void applyAsSet(Session session) throws SQLException {
    RowSource source = source(false);
    String isWrite = "s.op = '" + RowSource.WRITE + "'";
    // One look at the index for each row serves all three parts. Where the index may not serve,
    // under row-level security or for a child table, each look would be a scan: so they join.
    boolean looksOnce = !table.is(Table.Trait.NEEDS_INSERT) && !table.is(Table.Trait.INHERITED);
    String given = source.sql(i -> "?");
    // OFFSET keeps the planner from reading all of the table's keys instead.
    String looked = "SELECT *, " + exists(" OFFSET 0") + " AS stored FROM (" + given + ") s";
    String mayBeStored = looksOnce ? " AND s.stored AND " : " AND ";
    StringBuilder sql =
        new StringBuilder("WITH s AS MATERIALIZED (" + (looksOnce ? looked : given) + ")");
    if (deletes) {
      sql.append(
          ", d AS (" + delete(" USING s") + mayBeStored + "s.op = '" + RowSource.DELETE + "')");
    }
    if (updates) {
      sql.append(", u AS (" + update(" FROM s") + mayBeStored + isWrite + ")");
    }
    sql.append(
        inserts()
            ? " "
                + insert()
                + " FROM s WHERE "
                + isWrite
                + " AND NOT "
                + (looksOnce ? "s.stored" : exists(""))
            : " SELECT count(*) FROM s");
    session.update(sql.toString(), source.arrays());
  }

  /** One row after another, in a loop on the server. Its input travels in local settings. */
  void applyInOrder(Session session) throws SQLException {
    RowSource source = source(true);
    session.update(
        IntStream.range(0, source.arrays().size())
            .mapToObj(i -> "set_config('culvert.input" + i + "', ?::text[]::text, true) IS NULL")
            .collect(joining(", ", "SELECT ", "")),
        source.arrays());
    String loop =
        "#variable_conflict use_variable\nDECLARE s record; BEGIN FOR s IN "
            + source.sql(i -> "current_setting('culvert.input" + i + "')")
            + (" LOOP IF s.op = '"
                + RowSource.DELETE
                + "' THEN "
                + (deletes ? delete("") : "NULL")
                + ";")
            + (" ELSIF " + exists("") + " THEN " + (updates ? update("") : "NULL") + ";")
            + (" ELSE " + (inserts() ? insert() : "NULL") + ";")
            + " END IF; END LOOP; END";
    session.execute("DO " + Sql.literal(loop));
  }

  private RowSource source(boolean allText) {
    IntStream keys = table.key().stream().mapToInt(KeyColumn::position);
    RowSource source =
        new RowSource(
            table, rows, IntStream.concat(keys, Arrays.stream(use.used())).distinct(), allText);
    Arrays.stream(use.used()).filter(use::isPartial).forEach(source::addPresence);
    source.addOperations(isRedundant);
    return source;
  }

  private boolean inserts() {
    return use.used().length > 0;
  }

  private String delete(String join) {
    return "DELETE FROM " + table.name().sql() + " t" + join + " WHERE " + keyMatches();
  }

  private String update(String join) {
    StringJoiner assignments = new StringJoiner(", ");
    for (int position : use.used()) {
      String column = table.columns().get(position).sql();
      if (!table.isKey(position)) {
        assignments.add(column + " = " + valueOr(position, "t." + column));
      }
    }
    return "UPDATE "
        + table.name().sql()
        + " t SET "
        + assignments
        + join
        + " WHERE "
        + keyMatches()
        + isNewer();
  }

  private String insert() {
    StringJoiner names = new StringJoiner(", ");
    StringJoiner values = new StringJoiner(", ");
    for (int position : use.used()) {
      Column column = table.columns().get(position);
      names.add(column.sql());
      String fallback =
          column.defaultSql() == null
              ? "NULL"
              : "(" + column.defaultSql() + ")::" + column.type().plainName();
      values.add(valueOr(position, fallback));
    }
    return "INSERT INTO "
        + table.name().sql()
        + " ("
        + names
        + ") OVERRIDING SYSTEM VALUE SELECT "
        + values;
  }

  private String valueOr(int position, String otherwise) {
    return use.isPartial(position)
        ? "CASE WHEN s.h" + position + " THEN s.c" + position + " ELSE " + otherwise + " END"
        : "s.c" + position;
  }

  private String exists(String ending) {
    return "EXISTS (SELECT FROM " + table.name().sql() + " t WHERE " + keyMatches() + ending + ")";
  }

  private String keyMatches() {
    return table.key().stream()
        .map(
            key ->
                stored(key.position())
                    + " "
                    + key.equality()
                    + " s.c"
                    + key.position()
                    + key.collate())
        .collect(joining(" AND "));
  }

  private String isNewer() {
    if (table.newerColumn() < 0) {
      return "";
    }
    String incoming = "s.c" + table.newerColumn();
    String stored = stored(table.newerColumn());
    return " AND coalesce(" + incoming + " > " + stored + ", " + incoming + " IS NOT NULL)";
  }

  /** A domain over an enum has no operators of its own. */
  private String stored(int position) {
    Column column = table.columns().get(position);
    return "t." + column.sql() + (column.type().isDomain() ? "::" + column.type().plainName() : "");
  }
}
