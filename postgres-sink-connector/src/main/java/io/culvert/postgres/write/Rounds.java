package io.culvert.postgres.write;

import static java.util.stream.Collectors.joining;

import io.culvert.postgres.row.Change;
import io.culvert.postgres.row.Row;
import io.culvert.postgres.sql.Session;
import io.culvert.postgres.table.KeyColumn;
import io.culvert.postgres.table.Table;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Deals rows into sets with no key twice: round n has each key's nth change that matters. A change
 * is judged redundant by taking its neighbours to succeed. If one does not, the rows are split and
 * dealt again.
 */
final class Rounds {
  private static final int MOST_ROUNDS = 3;

  /** Types whose order needs no collation, so that a query can rank them without the table. */
  private static final Pattern RANKABLE =
      Pattern.compile(
          "pg_catalog\\.\"?(int[248]|float[48]|numeric|date|timestamp(tz)?|pg_lsn|uuid)\"?");

  /** A row of a repeated key, with the rank of its {@code write.newer_column} if that is known. */
  private record Repeat(int place, Row row, int rank) {}

  private final Table table;
  private final List<Row> rows;
  private final boolean upserts;
  private final boolean ranked;

  /** Whether a row that the next overwrites can be left out without hiding an error. */
  private final boolean skipsOverwritten;

  private final int[] roundOf;
  private final BitSet redundant = new BitSet();

  private Rounds(Table table, List<Row> rows, boolean upserts) {
    this.table = table;
    this.rows = rows;
    this.upserts = upserts;
    roundOf = new int[rows.size()];
    int newer = table.newerColumn();
    ranked =
        newer >= 0 && RANKABLE.matcher(table.columns().get(newer).type().plainName()).matches();
    skipsOverwritten =
        (newer < 0 || ranked)
            && !table.is(Table.Trait.CHECKS_ROWS)
            && table.columns().stream()
                .allMatch(column -> !column.generated() && column.type().isCheckedByCast());
  }

  static Rounds plan(Session session, Table table, List<Row> rows, boolean upserts)
      throws SQLException {
    Rounds rounds = new Rounds(table, rows, upserts);
    if (rows.size() > 1) {
      rounds.repeatedKeys(session).forEach(rounds::deal);
    }
    return rounds;
  }

  /** Redundant rows are in the first set, where their values are still checked. */
  List<List<Row>> sets() {
    return IntStream.range(0, MOST_ROUNDS)
        .mapToObj(this::round)
        .filter(set -> !set.isEmpty())
        .toList();
  }

  /** The changes of very busy keys that come after the last round, in order. */
  List<Row> leftOver() {
    return round(MOST_ROUNDS);
  }

  boolean isRedundant(Row row) {
    return redundant.get(row.index());
  }

  private List<Row> round(int round) {
    List<Row> set = new ArrayList<>();
    for (int place = 0; place < roundOf.length; place++) {
      if (roundOf[place] == round) {
        set.add(rows.get(place));
      }
    }
    return set;
  }

  /** The rows of each key that occurs more than once, as the server compares keys. */
  private List<List<Repeat>> repeatedKeys(Session session) throws SQLException {
    IntStream keys = table.key().stream().mapToInt(KeyColumn::position);
    RowSource source =
        new RowSource(
            table,
            rows,
            ranked ? IntStream.concat(keys, IntStream.of(table.newerColumn())).distinct() : keys,
            false);
    String rank =
        ranked ? "dense_rank() OVER (ORDER BY c" + table.newerColumn() + " NULLS FIRST)" : "0";
    String grouping =
        table.key().stream()
            .map(key -> "c" + key.position() + key.collate())
            .collect(joining(", "));
    return session.query(
        "SELECT array_agg(n::int4), array_agg(rank::int4) FROM (SELECT *, "
            + rank
            + " AS rank FROM (SELECT *, row_number() OVER () AS n FROM ("
            + source.sql(i -> "?")
            + ") s) s) ranked GROUP BY "
            + grouping
            + " HAVING count(*) > 1",
        source.arrays(),
        result -> {
          Integer[] ordinals = (Integer[]) result.getArray(1).getArray();
          Integer[] ranks = (Integer[]) result.getArray(2).getArray();
          return IntStream.range(0, ordinals.length)
              .mapToObj(i -> new Repeat(ordinals[i] - 1, rows.get(ordinals[i] - 1), ranks[i]))
              .sorted(Comparator.comparingInt(Repeat::place))
              .toList();
        });
  }

  private void deal(List<Repeat> repeats) {
    Deque<Repeat> kept = new ArrayDeque<>();
    for (Repeat repeat : repeats) {
      Repeat last = kept.peekLast();
      if (last == null || last.row().kind() != repeat.row().kind()) {
        kept.add(repeat);
      } else if (repeat.row().kind() == Change.Kind.DELETE
          || !upserts
          || (ranked && repeat.rank() <= last.rank())) {
        redundant.set(repeat.row().index());
      } else {
        if (skipsOverwritten && overwrites(repeat.row(), last.row())) {
          redundant.set(kept.removeLast().row().index());
        }
        kept.add(repeat);
      }
    }
    int round = 0;
    for (Repeat repeat : kept) {
      roundOf[repeat.place()] = Math.min(round++, MOST_ROUNDS);
    }
  }

  private boolean overwrites(Row later, Row earlier) {
    for (int column = 0; column < table.columns().size(); column++) {
      boolean breaksNotNull =
          table.columns().get(column).notNull() && earlier.has(column) && !earlier.hasText(column);
      if (breaksNotNull || earlier.has(column) != later.has(column)) {
        return false;
      }
    }
    // Equal keys can be spelt differently, and the table keeps the first spelling.
    return table.key().stream()
        .allMatch(
            key -> Objects.equals(earlier.string(key.position()), later.string(key.position())));
  }
}
