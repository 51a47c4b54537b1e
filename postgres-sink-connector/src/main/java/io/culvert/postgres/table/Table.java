package io.culvert.postgres.table;

import java.util.List;
import java.util.Set;

/**
 * A target table as the catalog described it.
 *
 * @param key empty when rows are only appended
 * @param newerColumn the position of {@code write.newer_column}, or -1
 * @param references the tables that its foreign keys point to
 */
public record Table(
    long oid,
    TableName name,
    List<Column> columns,
    List<KeyColumn> key,
    int newerColumn,
    Set<Trait> traits,
    Set<Long> references) {
  /** What limits the ways in which a table can be written. */
  public enum Trait {
    /** A view or foreign table: a column's default is not in the catalog. */
    INDIRECT,
    /** COPY would skip its rules or be refused for its row-level security. */
    NEEDS_INSERT,
    /** A row's fate can depend on rows with other keys: triggers, rules, a second unique index. */
    ORDER_MATTERS,
    /** A row of valid values can still be refused: by a check, a foreign key or a policy. */
    CHECKS_ROWS,
    /** It has children by plain inheritance, which do not get its indexes. */
    INHERITED,
    /** A foreign key points to it. */
    REFERENCED
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }

  public boolean isKey(int position) {
    return key.stream().anyMatch(column -> column.position() == position);
  }
}
